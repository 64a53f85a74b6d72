#include "api/formats/facts.h"

#include <algorithm>

#include "containers/envelope/extra_chunks.h"
#include "containers/families/family.h"
#include "containers/read/tail.h"
#include "flac/reader.h"
#include "flac/syntax/channel_mask_tag.h"
#include "flac/syntax/seek_points.h"

namespace mochi {
namespace {

bool first_pages_hold(Input& input, std::initializer_list<std::string_view> marks) {
  const std::string_view start = as_text(input.peek(4096));
  return std::ranges::any_of(marks,
                             [&](std::string_view mark) { return start.find(mark) != start.npos; });
}

}  // namespace

std::optional<FlacFacts> flac_facts(const AudioReader& reader) {
  const auto* flac_reader = dynamic_cast<const flac::Reader*>(&reader);
  if (flac_reader == nullptr) return std::nullopt;
  const flac::StreamHeader& header = flac_reader->header();
  return FlacFacts{
      .md5 = header.info.has_md5() ? std::optional(header.info.md5) : std::nullopt,
      .min_block_size = header.info.min_block_size,
      .max_block_size = header.info.max_block_size,
      .seek_points = header.seek_table ? header.seek_table->body.size() / flac::kSeekPointBytes : 0,
      .vendor = header.vendor,
      .has_chunk_checksums = flac_reader->has_chunk_checksums()};
}

void note_missing_md5(const AudioReader& reader, StreamContext& context) {
  const auto* file = dynamic_cast<const flac::Reader*>(&reader);
  if (file == nullptr || file->header().info.has_md5() || file->has_appended_md5()) return;
  const Description& found = reader.description();
  // A pipe that states no length may yet end in a patch for its header.
  context.note(NoteCode::kAdvice, found.coded_bytes || found.expected_frames()
                                      ? "the file has no MD5 to check the audio against"
                                      : "there is no MD5 to check, unless one follows the audio");
}

std::optional<uint32_t> ogg_serial(Input& input) {
  constexpr size_t kSerialAt = 14;  // RFC 3533, section 6.
  const ByteView page = input.peek(kSerialAt + 4);
  if (page.size() < kSerialAt + 4 || !starts_with(page, "OggS")) return std::nullopt;
  return codes::load_unsigned(&page[kSerialAt], 4, ByteOrder::kLittle);
}

bool names_other_ogg_codec(Input& input) {
  return first_pages_hold(input, {"vorbis", "OpusHead", "Speex   ", "theora"});
}

bool mentions_flac(Input& input) { return first_pages_hold(input, {"FLAC", "fLaC"}); }

bool starts_at_flac_frame(Input& input) { return flac::starts_at_frame(input); }

bool starts_with_pcm_header(Input& input) {
  return containers::family_of(input.peek(40)) != nullptr;
}

std::vector<std::string> extra_chunks(const Envelope& envelope) {
  return containers::extra_chunk_ids(envelope);
}

bool has_extensible_format(const Envelope& envelope) {
  const containers::Family* family = containers::family_of(envelope.head);
  if (!family) return false;
  const containers::Dialect& dialect = family->dialect;
  return std::ranges::any_of(
      containers::chunks_in_tail(envelope.head, dialect.form_bytes(), 0, dialect),
      [&](const containers::Chunk& chunk) {
        return chunk.id == "fmt " && starts_with(chunk.body(envelope.head), "\xFE\xFF");
      });
}

std::string speakers_tag(const AudioFormat& format) { return flac::channel_mask_tag(format); }

}  // namespace mochi
