#include "containers/containers.h"

#include <algorithm>

#include "containers/envelope/envelope_writer.h"
#include "containers/fresh_file.h"
#include "containers/raw_writer.h"
#include "containers/read/chunk_reader.h"
#include "containers/read/other_codecs.h"
#include "containers/sndfile_bridge.h"
#include "containers/syntax/samples.h"
#include "containers/tags/id3.h"

namespace mochi::containers {
namespace {

constexpr size_t kMagicBytes = 40;
/// How much junk may come before a WAV or AIFF file, such as a MacBinary header.
constexpr size_t kLongestJunk = size_t{4} << 10;

/// How many bytes of junk in `start` come before a WAV or AIFF header. Two kinds of file also have
/// such a header near their start, and must not match: archives, which are known by their magic,
/// and compressed audio, whose kept header states a size beyond the file's end.
std::optional<size_t> leading_junk_bytes(ByteView start, uint64_t file_bytes) {
  for (const std::string_view magic : {"PK", "Rar!", "RIFF"}) {
    if (starts_with(start, magic)) return std::nullopt;
  }
  if (starts_with(slice(start, 257), "ustar")) return std::nullopt;
  for (size_t junk = 1; junk <= std::min(start.size(), kLongestJunk); ++junk) {
    const Family* family = family_of(start.subspan(junk));
    const std::optional<Chunk> form =
        family && family->dialect.has_form ? chunk_at(start, junk, family->dialect) : std::nullopt;
    if (form && form->end() <= file_bytes) return junk;
  }
  return std::nullopt;
}

}  // namespace

std::unique_ptr<AudioReader> open_reader(Input& input, const ReadOptions& options,
                                         StreamContext& context) {
  const uint64_t prefix = leading_id3_bytes(input);
  if (const Family* family = family_of(slice(input.peek(prefix + kMagicBytes), prefix))) {
    return open_chunk_reader(input, prefix, *family, options, context);
  }
  const ByteView start = slice(input.peek(prefix + kCompressedProbeBytes), prefix);
  if (const SndfileKind* kind = sndfile_kind_of(start)) {
    return open_sndfile_reader(input, prefix, *kind, options, context);
  }
  if (const std::optional<std::string_view> name = compressed_format(start)) {
    refuse_compressed(std::string(*name), {.byte = prefix});
  }
  const std::optional<size_t> junk = leading_junk_bytes(start, input.size().value_or(UINT64_MAX));
  if (!junk) return nullptr;
  const Family& family = *family_of(start.subspan(*junk));
  return open_chunk_reader(input, prefix + *junk, family, options, context);
}

bool restores_to(const Envelope& envelope, const Target& target) {
  if (target.is_bw64) return starts_with(envelope.head, "BW64");
  return envelope.container == target.container ||
         (envelope.container == Container::kRf64 && target.container == Container::kWav) ||
         (envelope.container == Container::kAifc && target.container == Container::kAiff);
}

std::unique_ptr<AudioWriter> make_writer(Sink& sink, const Description& description,
                                         const Target& target, StreamContext& context) {
  const AudioFormat& format = description.format;
  if (!has_valid_frames(format)) {
    throw Error(ErrorKind::kUnsupported, "no audio file can have this kind of sample");
  }
  if (target.container == Container::kRaw) return make_raw_writer(sink, format, target);
  if (format.rate == 0) {
    throw Error(ErrorKind::kUnsupported, "a rate of 0 marks data that is not audio; write raw PCM");
  }

  if (description.envelope && restores_to(*description.envelope, target) && !target.writes_tags) {
    if (!can_hold(description.envelope->layout, format)) {
      throw Error(ErrorKind::kDamaged,
                  "the kept chunks do not fit the audio; write a fresh header");
    }
    // Where damage is passed over, the audio may turn out shorter than the kept header says.
    return make_restoring_writer(sink, format, *description.envelope,
                                 context.on_damage ? description.expected_frames() : std::nullopt);
  }
  return make_fresh_file_writer(sink, description, target, context);
}

}  // namespace mochi::containers
