#include "containers/envelope/foreign_blocks.h"

#include <algorithm>
#include <utility>

#include "containers/read/head.h"
#include "containers/read/tail.h"
#include "containers/syntax/samples.h"

namespace mochi::containers {
namespace {

std::string_view foreign_id(Container container) {
  if (container == Container::kWave64) return "w64 ";
  return container == Container::kAiff || container == Container::kAifc ? "aiff" : "riff";
}

/// Whether flac would put the samples back as they were. It goes by the stream's own format.
bool flac_stores_alike(const Family& family, const Envelope& envelope, const AudioFormat& format) {
  const bool is_aiff = &family.dialect == &kIff;
  return family.dialect.has_form && family.magic != "RIFX" && family.magic != "BW64" &&
         format.type == SampleType::kInteger && envelope.layout.bytes == format.sample_bytes() &&
         !(is_aiff && envelope.layout.is_unsigned);
}

/// Adds each whole, padded chunk of `bytes`, and the rest from the audio chunk on. Fails if there
/// is anything else.
bool add_chunks(std::vector<ByteView>& pieces, ByteView bytes, const Dialect& dialect) {
  while (!bytes.empty()) {
    const std::optional<Chunk> chunk = chunk_at(bytes, 0, dialect);
    if (!chunk || pieces.size() >= kMostForeignBlocks) return false;
    const uint64_t size =
        chunk->id == dialect.audio_id ? bytes.size() : chunk->end() + dialect.padding(chunk->size);
    if (size > bytes.size() || size > kMaxBlockBytes - kApplicationIdBytes) return false;
    pieces.push_back(bytes.first(size));
    bytes = bytes.subspan(size);
  }
  return true;
}

/// flac insists that the outermost size is right.
bool has_true_form_size(const Family& family, ByteView head, uint64_t file_bytes) {
  const std::optional<Chunk> form = chunk_at(head, 0, family.dialect);
  return family.container == Container::kRf64 || (form && form->end() == file_bytes);
}

/// How many of the pieces are the head: up to the audio chunk, if there is just one.
std::optional<size_t> pieces_in_head(std::span<const ByteView> pieces, const Dialect& dialect) {
  const auto is_audio = [&](ByteView piece) { return starts_with(piece, dialect.audio_id); };
  if (std::ranges::count_if(pieces, is_audio) != 1) return std::nullopt;
  return std::ranges::find_if(pieces, is_audio) - pieces.begin() + 1;
}

Bytes join_pieces(std::span<const ByteView> pieces, size_t leading_zeros) {
  size_t size = leading_zeros;
  for (const ByteView piece : pieces) size += piece.size();
  Bytes bytes(leading_zeros);
  bytes.reserve(size);
  for (const ByteView piece : pieces) append(bytes, piece);
  return bytes;
}

std::optional<StoredFormat> kept_format(const Head& head, ByteView head_bytes, ByteView tail) {
  const Family& family = head.family;
  Guesses ignored;
  if (const Chunk* chunk = find_chunk(head.chunks, family.dialect.format_id)) {
    return family.read_format(chunk->body(head_bytes), family, ignored);
  }
  const std::vector<Chunk> later = chunks_in_tail(tail, 0, 0, family.dialect);
  const Chunk* chunk = find_chunk(later, family.dialect.format_id);
  if (!chunk) return std::nullopt;
  return family.read_format(chunk->body(tail), family, ignored);
}

/// How the samples of `description` lie in a file with this head, if they fit it. `later_chunks`
/// are the tail without the audio's padding.
std::optional<SampleLayout> fitting_layout(const Head& head, ByteView head_bytes,
                                           ByteView later_chunks, const Description& description) {
  if (!head.has_audio_chunk || head.size != head_bytes.size()) return std::nullopt;
  const AudioFormat& format = description.format;
  const std::optional<StoredFormat> stored = kept_format(head, head_bytes, later_chunks);
  if (!stored || stored->format.type != format.type || stored->format.rate != format.rate ||
      stored->format.channels != format.channels || stored->format.bits < format.bits) {
    return std::nullopt;
  }
  SampleLayout layout = stored->layout;
  layout.shift = stored->format.bits - format.bits;
  const size_t frame_bytes = stored_frame_bytes(format, layout);
  const uint64_t frames = description.frames.value_or(head.audio_bytes / frame_bytes);
  if (head.audio_bytes != frames * frame_bytes || !can_hold(layout, format)) return std::nullopt;
  return layout;
}

}  // namespace

Block application_block(std::string_view id, ByteView data) {
  Bytes body(id.size() + data.size());
  std::copy(data.begin(), data.end(), std::copy(id.begin(), id.end(), body.begin()));
  return {BlockType::kApplication, std::move(body)};
}

bool is_application_block(const Block& block, std::string_view id) {
  return block.type == BlockType::kApplication && starts_with(block.body, id);
}

bool is_foreign_block(const Block& block) {
  return is_application_block(block, "riff") || is_application_block(block, "aiff") ||
         is_application_block(block, "w64 ");
}

std::vector<Block> to_foreign_blocks(const Description& description) {
  if (!description.envelope || !description.frames) return {};
  const Envelope& envelope = *description.envelope;
  const Family* family = family_of(envelope.head);
  if (!family || !flac_stores_alike(*family, envelope, description.format)) return {};
  const uint64_t audio_bytes = *description.frames * description.format.frame_bytes();
  const uint64_t file_bytes = envelope.head.size() + audio_bytes + envelope.tail.size();
  if (!has_true_form_size(*family, envelope.head, file_bytes)) return {};

  const Dialect& dialect = family->dialect;
  std::vector<ByteView> pieces = {slice(envelope.head, 0, dialect.form_bytes())};
  if (!add_chunks(pieces, slice(envelope.head, dialect.form_bytes()), dialect)) return {};
  const size_t head_pieces = pieces.size();
  const size_t padding = dialect.padding(audio_bytes);
  const ByteView later_chunks = slice(envelope.tail, padding);
  // All that `from_foreign_blocks` will assume must hold.
  const bool is_exact = std::ranges::equal(slice(envelope.tail, 0, padding), Bytes(padding)) &&
                        add_chunks(pieces, later_chunks, dialect) &&
                        pieces_in_head(pieces, dialect) == head_pieces &&
                        family->container == envelope.container &&
                        fitting_layout(survey_head(envelope.head, 0, *family), envelope.head,
                                       later_chunks, description) == envelope.layout;
  if (!is_exact) return {};

  std::vector<Block> blocks;
  blocks.reserve(pieces.size());
  for (const ByteView piece : pieces) {
    blocks.push_back(application_block(foreign_id(family->container), piece));
  }
  return blocks;
}

std::optional<Envelope> from_foreign_blocks(std::span<const Block> blocks,
                                            const Description& description) {
  const Family* family = nullptr;
  std::vector<ByteView> pieces;
  for (const Block& block : blocks) {
    if (!is_foreign_block(block)) continue;
    pieces.push_back(slice(block.body, kApplicationIdBytes));
    if (!family) family = family_of(pieces.front());
    if (!family || !family->dialect.has_form ||
        !is_application_block(block, foreign_id(family->container))) {
      return std::nullopt;
    }
  }
  const std::optional<size_t> head_pieces =
      family ? pieces_in_head(pieces, family->dialect) : std::nullopt;
  if (!head_pieces) return std::nullopt;

  Bytes head_bytes = join_pieces(std::span(pieces).first(*head_pieces), 0);
  const Head head = survey_head(head_bytes, 0, *family);
  const size_t padding = family->dialect.padding(head.audio_bytes);
  Bytes tail = join_pieces(std::span(pieces).subspan(*head_pieces), padding);
  const std::optional<SampleLayout> layout =
      fitting_layout(head, head_bytes, slice(tail, padding), description);
  if (!layout) return std::nullopt;
  return Envelope{family->container, *layout, std::move(head_bytes), std::move(tail)};
}

}  // namespace mochi::containers
