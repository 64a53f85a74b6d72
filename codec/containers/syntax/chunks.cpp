#include "containers/syntax/chunks.h"

#include <algorithm>
#include <array>

#include "base/limits.h"

namespace mochi::containers {
namespace {

/// Beyond any file, and small enough that sums of sizes and offsets cannot overflow.
constexpr uint64_t kLargestChunk = uint64_t{1} << 62;

bool is_name_character(uint8_t byte) { return byte >= ' ' && byte <= '~'; }

bool is_name(ByteView id) { return std::all_of(id.begin(), id.end(), is_name_character); }

bool is_prose(ByteView bytes) {
  return std::all_of(bytes.begin(), bytes.end(), [](uint8_t byte) {
    return is_name_character(byte) || byte == '\t' || byte == '\n' || byte == '\r';
  });
}

}  // namespace

ByteView slice(ByteView bytes, uint64_t offset, uint64_t count) {
  bytes = bytes.subspan(std::min<uint64_t>(offset, bytes.size()));
  return bytes.first(std::min<uint64_t>(count, bytes.size()));
}

ByteView Chunk::body(ByteView bytes) const { return slice(bytes, start, size); }

std::optional<Chunk> chunk_at(ByteView bytes, uint64_t offset, const Dialect& dialect) {
  const ByteView header = slice(bytes, offset, dialect.header_bytes());
  if (header.size() < dialect.header_bytes()) return std::nullopt;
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

bool is_well_known(std::string_view id) {
  static constexpr std::array<std::string_view, 37> kSorted = {
      "(c) ", "ANNO", "APPL", "AUTH", "COMM", "COMT", "DISP", "FLLR", "FVER", "ID3 ",
      "INST", "JUNK", "LIST", "MARK", "NAME", "PAD ", "PEAK", "RIFF", "SSND", "_PMX",
      "acid", "axml", "bext", "cart", "chna", "cue ", "data", "ds64", "fact", "fmt ",
      "iXML", "id3 ", "inst", "junk", "levl", "list", "smpl"};
  static_assert(std::is_sorted(kSorted.begin(), kSorted.end()));
  return std::binary_search(kSorted.begin(), kSorted.end(), id);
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
  std::optional<Chunk> chunk = expected_chunk();
  if (!chunk) {
    chunk = search();
    if (!chunk) return std::nullopt;
    if (!first_slip_) first_slip_ = expected_;
  }
  if (++count_ > kMaxChunks) {
    throw Error(ErrorKind::kUnsupported,
                "the file has more than " + std::to_string(kMaxChunks) +
                    " chunks; save it again without its metadata",
                {.byte = chunk->start});
  }
  last_body_ = chunk->start;
  expected_ = chunk->end();
  padding_ = dialect_.padding(chunk->size);
  return chunk;
}

std::optional<Chunk> ChunkWalker::candidate(uint64_t offset) const {
  if (offset + dialect_.header_bytes() > limit_) return std::nullopt;
  std::optional<Chunk> chunk = chunk_at(peek_(offset + dialect_.header_bytes()), offset, dialect_);
  if (!chunk || chunk->id == dialect_.audio_id) return chunk;
  const bool fits = chunk->end() <= limit_ && peek_(chunk->end()).size() == chunk->end();
  return fits ? chunk : std::nullopt;
}

std::optional<Chunk> ChunkWalker::expected_chunk() const {
  std::optional<Chunk> unpadded = candidate(expected_);
  if (padding_ == 0 || (unpadded && is_well_known(unpadded->id))) return unpadded;
  std::optional<Chunk> padded = candidate(expected_ + padding_);
  if (!padded || !unpadded) return padded ? padded : unpadded;
  // Read a byte early, a size takes in a letter of the name and grows.
  return is_well_known(padded->id) || padded->size <= unpadded->size ? padded : unpadded;
}

// The last size may have been too large as well as too small, so the search starts in that body.
std::optional<Chunk> ChunkWalker::search() const {
  constexpr uint64_t kStride = 4096;
  const size_t header_bytes = dialect_.header_bytes();
  ByteView bytes;
  for (uint64_t offset = last_body_; offset + header_bytes <= limit_; ++offset) {
    if (offset + header_bytes > bytes.size()) bytes = peek_(offset + kStride);
    if (offset + header_bytes > bytes.size()) break;
    const ByteView header = bytes.subspan(offset, header_bytes);
    if (!is_name(header.first(4)) || !is_well_known(as_text(header.first(4)))) continue;
    if (is_prose(header)) continue;  // Such as "metadata>" in XML.
    if (std::optional<Chunk> chunk = candidate(offset)) return chunk;
    bytes = {};  // Looking further ahead has made the view stale.
  }
  return std::nullopt;
}

}  // namespace mochi::containers
