// The chunk syntax that WAV, AIFF and CAF share, read with an eye for writers' mistakes.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "base/bytes.h"

namespace mochi::containers {

struct Dialect {
  ByteOrder order;
  size_t id_bytes = 4;  ///< Wave64 has GUIDs, whose first four bytes spell RIFF's names.
  size_t size_bytes = 4;
  size_t alignment = 2;
  bool size_counts_header = false;
  std::string_view format_id = "fmt ";
  std::string_view audio_id = "data";
  /// Whether one outer chunk, the form (RIFF or FORM), holds all others. CAF has only a signature.
  bool has_form = true;
  /// False for AU, which has only a header. The parts of that header are listed as if chunks.
  bool has_chunks = true;

  constexpr size_t header_bytes() const { return id_bytes + size_bytes; }
  /// The bytes before the first inner chunk: the form's header and type ("WAVE"), or the signature.
  constexpr size_t form_bytes() const { return has_form ? header_bytes() + id_bytes : 8; }
  constexpr size_t padding(uint64_t size) const { return -size % alignment; }
};

inline constexpr Dialect kRiff = {.order = ByteOrder::kLittle};
inline constexpr Dialect kRifx = {.order = ByteOrder::kBig};
inline constexpr Dialect kGuidRiff = {.order = ByteOrder::kLittle,
                                      .id_bytes = 16,
                                      .size_bytes = 8,
                                      .alignment = 8,
                                      .size_counts_header = true};
inline constexpr Dialect kIff = {.order = ByteOrder::kBig, .format_id = "COMM", .audio_id = "SSND"};
inline constexpr Dialect kCaff = {.order = ByteOrder::kBig,
                                  .size_bytes = 8,
                                  .alignment = 1,
                                  .format_id = "desc",
                                  .has_form = false};

constexpr Dialect au_dialect(ByteOrder order) {
  return {
      .order = order, .alignment = 1, .format_id = "head", .has_form = false, .has_chunks = false};
}
inline constexpr Dialect kSunAu = au_dialect(ByteOrder::kBig);
inline constexpr Dialect kDecAu = au_dialect(ByteOrder::kLittle);

struct Chunk {
  std::string id;      ///< Four characters.
  uint64_t start = 0;  ///< Of the body.
  uint64_t size = 0;   ///< Of the body, as its header claims.

  uint64_t end() const { return start + size; }
  /// As much of the body as there is in `bytes`, which `start` counts from.
  ByteView body(ByteView bytes) const;
};

/// Up to `count` bytes from `offset` on.
ByteView slice(ByteView bytes, uint64_t offset, uint64_t count = UINT64_MAX);

/// The chunk whose header is at `offset`, if the bytes there can be one.
std::optional<Chunk> chunk_at(ByteView bytes, uint64_t offset, const Dialect& dialect);

/// Whether the name is in such common use that finding it by chance can be ruled out.
bool is_well_known(std::string_view id, const Dialect& dialect);

void append_chunk_header(Bytes& to, std::string_view id, uint64_t size, const Dialect& dialect);
void append_chunk(Bytes& to, std::string_view id, ByteView body, const Dialect& dialect);

/// Goes from chunk to chunk, past missing pad bytes, wrong sizes and junk.
class ChunkWalker {
 public:
  /// Gives the first `count` bytes, or all if there are fewer.
  using Peek = std::function<ByteView(uint64_t count)>;

  enum class Part : uint8_t { kHead, kTail };

  /// The first chunk is expected at `start`, or after `padding` more bytes. The bytes end at
  /// `limit` or before.
  ChunkWalker(const Dialect& dialect, Part part, Peek peek, uint64_t limit, uint64_t start,
              size_t padding = 0)
      : dialect_(dialect),
        part_(part),
        peek_(std::move(peek)),
        limit_(limit),
        last_body_(start),
        expected_(start),
        padding_(padding) {}

  /// The next chunk. Only the audio chunk may reach past the end of the bytes.
  std::optional<Chunk> next();

  /// The first offset at which the sizes promised a chunk, and the walker had to search for one.
  std::optional<uint64_t> first_slip() const { return first_slip_; }

 private:
  std::optional<Chunk> candidate(uint64_t offset) const;
  bool may_run_past_end(const Chunk& chunk) const;
  std::optional<Chunk> forgive_missing_padding() const;
  std::optional<Chunk> forgive_size_too_large() const;
  std::optional<Chunk> forgive_size_too_small() const;
  std::optional<Chunk> search(uint64_t begin, uint64_t end) const;
  bool is_mere_mention(const Chunk& found) const;

  const Dialect& dialect_;
  Part part_;
  Peek peek_;
  uint64_t limit_;
  uint64_t last_body_;
  uint64_t expected_;
  size_t padding_;
  size_t count_ = 0;
  std::optional<uint64_t> first_slip_;
};

}  // namespace mochi::containers
