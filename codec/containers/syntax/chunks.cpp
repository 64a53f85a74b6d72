#include "containers/syntax/chunks.h"

#include <algorithm>
#include <array>

#include "base/limits.h"

namespace mochi::containers {
namespace {

/// Beyond any file, and small enough that sums of sizes and offsets cannot overflow.
constexpr uint64_t kLargestChunk = uint64_t{1} << 62;

constexpr uint64_t kCuePointBytes = 24;  // The points follow a count of 4 bytes.

bool is_name_character(uint8_t byte) { return byte >= ' ' && byte <= '~'; }

bool is_name(ByteView id) { return std::all_of(id.begin(), id.end(), is_name_character); }

bool is_prose(ByteView bytes) {
  return std::all_of(bytes.begin(), bytes.end(), [](uint8_t byte) {
    return is_name_character(byte) || byte == '\t' || byte == '\n' || byte == '\r';
  });
}

/// Each cue point holds the name of a chunk, such as "data", which a search must not find.
bool is_cue_list(const Chunk& chunk) {
  return chunk.id == "cue " && chunk.size % kCuePointBytes == 4;
}

}  // namespace

ByteView slice(ByteView bytes, uint64_t offset, uint64_t count) {
  bytes = bytes.subspan(std::min<uint64_t>(offset, bytes.size()));
  return bytes.first(std::min<uint64_t>(count, bytes.size()));
}

ByteView Chunk::body(ByteView bytes) const { return slice(bytes, start, size); }

std::optional<Chunk> chunk_at(ByteView bytes, uint64_t offset, const Dialect& dialect) {
  const ByteView header = slice(bytes, offset, dialect.header_bytes());
  if (!dialect.has_chunks || header.size() < dialect.header_bytes()) return std::nullopt;
  const ByteView id = header.first(4);
  const bool is_guid = dialect.id_bytes > id.size();
  if (!is_guid && !is_name(id)) return std::nullopt;

  uint64_t size =
      codes::load_unsigned(&header[dialect.id_bytes], dialect.size_bytes, dialect.order);
  if (dialect.size_counts_header) {
    if (size < header.size() && as_text(id) != dialect.audio_id) return std::nullopt;
    size -= std::min<uint64_t>(size, header.size());
  }
  return Chunk{std::string(as_text(id)), offset + header.size(), std::min(size, kLargestChunk)};
}

bool is_well_known(std::string_view id, const Dialect& dialect) {
  static constexpr std::array<std::string_view, 39> kInRiffAndIff = {
      "(c) ", "ANNO", "APPL", "AUTH", "CHAN", "COMM", "COMT", "CSET", "DISP", "FLLR",
      "FVER", "ID3 ", "INST", "JUNK", "LIST", "MARK", "NAME", "PAD ", "PEAK", "RIFF",
      "SSND", "_PMX", "acid", "axml", "bext", "cart", "chna", "cue ", "data", "ds64",
      "fact", "fmt ", "iXML", "id3 ", "inst", "junk", "levl", "list", "smpl"};
  static constexpr std::array<std::string_view, 18> kInCaf = {
      "chan", "data", "desc", "edct", "free", "iXML", "info", "inst", "kuki",
      "mark", "midi", "ovvw", "pakt", "peak", "regn", "strg", "umid", "uuid"};
  static_assert(std::ranges::is_sorted(kInRiffAndIff) && std::ranges::is_sorted(kInCaf));
  return dialect.has_form ? std::ranges::binary_search(kInRiffAndIff, id)
                          : std::ranges::binary_search(kInCaf, id);
}

void append_chunk_header(Bytes& to, std::string_view id, uint64_t size, const Dialect& dialect) {
  append(to, id);
  append(to, size + (dialect.size_counts_header ? dialect.header_bytes() : 0), dialect.size_bytes,
         dialect.order);
}

void append_chunk(Bytes& to, std::string_view id, ByteView body, const Dialect& dialect) {
  append_chunk_header(to, id, body.size(), dialect);
  append(to, body);
  to.resize(to.size() + dialect.padding(body.size()));
}

std::optional<Chunk> ChunkWalker::next() {
  std::optional<Chunk> chunk = forgive_missing_padding();
  if (!chunk) {
    if (part_ == Part::kTail && expected_ + padding_ >= limit_) return std::nullopt;
    chunk = forgive_size_too_large();
    if (!chunk) chunk = forgive_size_too_small();
    if (!chunk) return std::nullopt;
    if (!first_slip_) first_slip_ = expected_;
  }
  if (++count_ > kMaxChunks) {
    throw Error(ErrorKind::kUnsupported,
                "the file has more than " + std::to_string(kMaxChunks) +
                    " chunks; save it again without its metadata",
                {.byte = chunk->start});
  }
  last_body_ = is_cue_list(*chunk) ? chunk->end() : chunk->start;
  expected_ = chunk->end();
  padding_ = dialect_.padding(chunk->size);
  return chunk;
}

std::optional<Chunk> ChunkWalker::candidate(uint64_t offset) const {
  if (offset + dialect_.header_bytes() > limit_) return std::nullopt;
  std::optional<Chunk> chunk = chunk_at(peek_(offset + dialect_.header_bytes()), offset, dialect_);
  if (!chunk || may_run_past_end(*chunk)) return chunk;
  const bool fits = chunk->end() <= limit_ && peek_(chunk->end()).size() == chunk->end();
  return fits ? chunk : std::nullopt;
}

// A recorder that was cut off, or wrote to a pipe, leaves an audio size that exceeds the file.
bool ChunkWalker::may_run_past_end(const Chunk& chunk) const {
  return chunk.id == dialect_.audio_id;
}

// The chunk where the last size says that it is, whether or not the writer padded the last body.
std::optional<Chunk> ChunkWalker::forgive_missing_padding() const {
  std::optional<Chunk> unpadded = candidate(expected_);
  if (padding_ == 0 || (unpadded && is_well_known(unpadded->id, dialect_))) return unpadded;
  std::optional<Chunk> padded = candidate(expected_ + padding_);
  if (!padded || !unpadded) return padded ? padded : unpadded;
  // A header that is read a byte early has a letter of the name in its size, which makes it larger.
  return is_well_known(padded->id, dialect_) || padded->size <= unpadded->size ? padded : unpadded;
}

// The last size was too large, so the next chunk starts within what seemed to be the last body.
std::optional<Chunk> ChunkWalker::forgive_size_too_large() const {
  return search(last_body_, expected_);
}

// The last size was too small, or junk follows the body, so the next chunk starts further on.
std::optional<Chunk> ChunkWalker::forgive_size_too_small() const {
  return search(expected_, limit_);
}

// An audio chunk need not fit, so any "data" in a label, a tag or a picture would pass for one.
// In the tail, such a find is rejected if it is empty, or lies in the last body and does not end
// where the file does.
bool ChunkWalker::is_mere_mention(const Chunk& found) const {
  if (part_ == Part::kHead || found.id != dialect_.audio_id) return false;
  const bool is_in_last_body = found.start - dialect_.header_bytes() < expected_;
  const bool ends_the_file = found.end() <= limit_ && limit_ - found.end() < dialect_.alignment;
  return found.size == 0 || (is_in_last_body && !ends_the_file);
}

// The first well-known chunk whose header starts from `begin` up to `end`.
std::optional<Chunk> ChunkWalker::search(uint64_t begin, uint64_t end) const {
  constexpr uint64_t kStride = 4096;
  const size_t header_bytes = dialect_.header_bytes();
  ByteView bytes;
  for (uint64_t offset = begin; offset < end && offset + header_bytes <= limit_; ++offset) {
    if (offset + header_bytes > bytes.size()) bytes = peek_(offset + kStride);
    if (offset + header_bytes > bytes.size()) break;
    const ByteView header = bytes.subspan(offset, header_bytes);
    if (!is_name(header.first(4)) || !is_well_known(as_text(header.first(4)), dialect_)) continue;
    if (is_prose(header)) continue;  // Such as "metadata>" in XML.
    if (std::optional<Chunk> chunk = candidate(offset); chunk && !is_mere_mention(*chunk)) {
      return chunk;
    }
    bytes = {};  // Looking further ahead has made the view stale.
  }
  return std::nullopt;
}

}  // namespace mochi::containers
