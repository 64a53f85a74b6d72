#include "containers/envelope/foreign_blocks.h"

#include "base/memory.h"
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
  return family.container <= Container::kAifc && family.magic != "RIFX" && family.magic != "BW64" &&
         format.type == SampleType::kInteger && envelope.layout.bytes == format.sample_bytes() &&
         !(is_aiff && envelope.layout.is_unsigned);
}

/// Adds a block for each whole, padded chunk of `bytes`, and one for the rest from the audio chunk
/// on. Fails if there is anything else.
bool add_chunk_blocks(std::vector<Block>& blocks, ByteView bytes, const Family& family) {
  const Dialect& dialect = family.dialect;
  while (!bytes.empty()) {
    const std::optional<Chunk> chunk = chunk_at(bytes, 0, dialect);
    if (!chunk || blocks.size() >= kMostForeignBlocks) return false;
    const uint64_t size =
        chunk->id == dialect.audio_id ? bytes.size() : chunk->end() + dialect.padding(chunk->size);
    if (size > bytes.size() || size > kMaxBlockBytes - kApplicationIdBytes) return false;
    blocks.push_back(application_block(foreign_id(family.container), bytes.first(size)));
    bytes = bytes.subspan(size);
  }
  return true;
}

/// flac insists that the outermost size is right.
bool has_true_form_size(const Family& family, ByteView head, uint64_t file_bytes) {
  const std::optional<Chunk> form = chunk_at(head, 0, family.dialect);
  return family.container == Container::kRf64 || (form && form->end() == file_bytes);
}

/// Sorts the blocks into the head and the tail, which then still lacks the audio's padding.
const Family* join_foreign_blocks(std::span<const Block> blocks, Bytes& head, Bytes& tail) {
  const Family* family = nullptr;
  Bytes* part = &head;
  for (const Block& block : blocks) {
    if (!is_foreign_block(block)) continue;
    const ByteView data = slice(block.body, kApplicationIdBytes);
    if (!family) family = family_of(data);
    if (!family || family->container > Container::kAifc ||
        !is_application_block(block, foreign_id(family->container))) {
      return nullptr;
    }
    append(*part, data);
    if (starts_with(data, family->dialect.audio_id)) {
      if (part == &tail) return nullptr;
      part = &tail;
    }
  }
  return family;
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

}  // namespace

Block application_block(std::string_view id, ByteView data) {
  Block block = {BlockType::kApplication, Bytes(id.size() + data.size())};
  std::copy(data.begin(), data.end(), std::copy(id.begin(), id.end(), block.body.begin()));
  return block;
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

  const size_t form_bytes = family->dialect.form_bytes();
  std::vector<Block> blocks = {
      application_block(foreign_id(family->container), slice(envelope.head, 0, form_bytes))};
  const bool is_exact =
      add_chunk_blocks(blocks, slice(envelope.head, form_bytes), *family) &&
      add_chunk_blocks(blocks, slice(envelope.tail, family->dialect.padding(audio_bytes)),
                       *family) &&
      from_foreign_blocks(blocks, description) == envelope;
  return is_exact ? blocks : std::vector<Block>();
}

std::optional<Envelope> from_foreign_blocks(std::span<const Block> blocks,
                                            const Description& description) {
  Bytes head_bytes;
  Bytes tail;
  const Family* family = join_foreign_blocks(blocks, head_bytes, tail);
  if (!family) return std::nullopt;
  MemorySource source(head_bytes);
  Input input(source);
  const Head head = survey_head(input, 0, *family);
  if (!head.has_audio_chunk || head.size != head_bytes.size()) return std::nullopt;

  const AudioFormat& format = description.format;
  const std::optional<StoredFormat> stored = kept_format(head, head_bytes, tail);
  if (!stored || stored->format.type != format.type || stored->format.rate != format.rate ||
      stored->format.channels != format.channels || stored->format.bits < format.bits) {
    return std::nullopt;
  }
  Envelope envelope = {family->container, stored->layout, std::move(head_bytes), {}};
  envelope.layout.shift = stored->format.bits - format.bits;
  const size_t frame_bytes = stored_frame_bytes(format, envelope.layout);
  const uint64_t frames = description.frames.value_or(head.audio_bytes / frame_bytes);
  if (head.audio_bytes != frames * frame_bytes || !can_hold(envelope.layout, format)) {
    return std::nullopt;
  }
  tail.insert(tail.begin(), family->dialect.padding(head.audio_bytes), 0);
  envelope.tail = std::move(tail);
  return envelope;
}

}  // namespace mochi::containers
