#include "containers/read/tail.h"

#include <algorithm>
#include <unordered_set>

#include "base/limits.h"
#include "containers/tags/id3.h"

namespace mochi::containers {
namespace {

/// Old systems filled files up to a whole block of the disk.
constexpr size_t kLongestFilling = size_t{4} << 10;

/// Padding, an incomplete frame or a size that is a little wrong leaves up to this many bytes over.
constexpr size_t kLongestSlip = 64;

bool is_appended_tag(ByteView bytes) {
  return id3v2_size(bytes) > 0 || starts_with(bytes, "APETAGEX") ||
         (bytes.size() == kId3v1Bytes && ends_with_id3v1(bytes));
}

/// Audio can imitate a header, so an unknown name counts only if its size leads somewhere too.
bool starts_tail(Input& input, uint64_t offset, const Dialect& dialect) {
  const ByteView ahead = input.peek(offset + kId3v1Bytes + 1);
  if (ahead.size() <= offset || is_appended_tag(slice(ahead, offset))) return true;
  const std::optional<Chunk> chunk = chunk_at(ahead, offset, dialect);
  if (!chunk) return false;
  if (is_well_known(chunk->id, dialect)) return true;
  if (chunk->size > kMaxMetadataBytes) return false;

  const uint64_t next = chunk->end() + dialect.padding(chunk->size);
  const ByteView further = input.peek(next + dialect.header_bytes());
  if (further.size() < chunk->end()) return false;
  return further.size() <= next || chunk_at(further, next, dialect) ||
         chunk_at(further, chunk->end(), dialect);
}

/// The size of an APE tag at the end of `bytes`, or 0.
size_t trailing_ape_bytes(ByteView bytes) {
  const uint64_t size = ape_tag_bytes(bytes.last(std::min(bytes.size(), kApeFooterBytes)));
  return size <= bytes.size() ? size : 0;
}

}  // namespace

uint64_t ape_tag_bytes(ByteView footer) {
  if (footer.size() < kApeFooterBytes || !starts_with(footer, "APETAGEX")) return 0;
  const bool has_header = footer[23] >= 0x80;
  return codes::load_unsigned(&footer[12], 4, ByteOrder::kLittle) +
         (has_header ? kApeFooterBytes : 0);
}

bool is_placeholder(uint64_t audio_bytes, const Dialect& dialect) {
  if (audio_bytes == 0 || audio_bytes >= uint64_t{1} << 56) return true;
  // Writers take the largest signed or unsigned size, and some round it down a good deal.
  const bool near_2_gib = audio_bytes >= 0x7EFF'0000 && audio_bytes <= 0x8000'0000;
  const bool near_4_gib = audio_bytes >= 0xFFFF'0000 && audio_bytes <= UINT32_MAX;
  return dialect.size_bytes == 4 && (near_2_gib || near_4_gib);
}

bool ends_as_claimed(Input& input, size_t distance, uint64_t audio_bytes, const Dialect& dialect) {
  if (input.peek(distance).size() < distance) return false;
  const size_t padding = dialect.padding(audio_bytes);
  if (starts_tail(input, distance + padding, dialect)) return true;
  // Some writers leave the padding out, and libsndfile pads CAF, which has none.
  const size_t wrong_padding = padding > 0 ? 0 : audio_bytes % 2;
  if (wrong_padding != padding && starts_tail(input, distance + wrong_padding, dialect)) {
    return true;
  }
  if (is_placeholder(audio_bytes, dialect)) return false;
  const ByteView rest = slice(input.peek(distance + kTailWindow + 1), distance);
  // Programs append all sorts of data to WAV and AIFF, so the size is trusted if the rest is short.
  // In a pipe the limit is lower: a long tail would come too late for FLAC's header, and is safer
  // as audio. In CAF and AU, the rest must be zero filling.
  if (dialect.has_form) return rest.size() <= (input.size() ? kTailWindow : kLongestFilling);
  return rest.size() < kLongestFilling && std::ranges::count(rest, 0) == std::ssize(rest);
}

bool may_start_tail(ByteView bytes, const Dialect& dialect) {
  // A quick test first: this runs for every frame, and few start with three printable characters.
  const auto is_character = [](uint8_t byte) { return byte >= ' ' && byte <= '~'; };
  if (bytes.size() < 3 || !std::ranges::all_of(bytes.first(3), is_character)) return false;
  const std::optional<Chunk> chunk = chunk_at(bytes, 0, dialect);
  return is_appended_tag(bytes) || (chunk && is_well_known(chunk->id, dialect));
}

size_t measure_tail(ByteView last_bytes, const Dialect& dialect) {
  ByteView bytes = last_bytes;
  if (ends_with_id3v1(bytes)) bytes = bytes.first(bytes.size() - kId3v1Bytes);
  bytes = bytes.first(bytes.size() - trailing_ape_bytes(bytes));

  // Going backwards, collect the offsets from which chunks lead exactly to the end.
  std::unordered_set<uint64_t> leading_to_end = {bytes.size()};
  size_t start = bytes.size();
  for (size_t offset = bytes.size(); offset-- > 0;) {
    if (bytes[offset] == 'I' &&
        leading_to_end.contains(offset + id3v2_size(bytes.subspan(offset)))) {
      leading_to_end.insert(start = offset);
    }
    // No size within the window has its top byte set, which rules out most offsets at once.
    const size_t top = dialect.order == ByteOrder::kBig ? dialect.id_bytes : dialect.id_bytes + 3;
    if (offset + top >= bytes.size() || bytes[offset + top] != 0) continue;
    const std::optional<Chunk> chunk = chunk_at(bytes, offset, dialect);
    if (chunk && (leading_to_end.contains(chunk->end()) ||
                  leading_to_end.contains(chunk->end() + dialect.padding(chunk->size)))) {
      leading_to_end.insert(offset);
      if (is_well_known(chunk->id, dialect)) start = offset;
    }
  }
  return last_bytes.size() - start;
}

std::vector<Chunk> chunks_in_tail(ByteView tail, size_t start, size_t padding,
                                  const Dialect& dialect) {
  ChunkWalker walker(
      dialect, ChunkWalker::Part::kTail, [&](uint64_t count) { return slice(tail, 0, count); },
      tail.size(), start, padding);
  std::vector<Chunk> chunks;
  while (std::optional<Chunk> chunk = walker.next()) chunks.push_back(std::move(*chunk));
  return chunks;
}

BareParts bare_parts_of(ByteView tail, const std::vector<Chunk>& chunks, const Dialect& dialect) {
  BareParts parts = {.has_id3 = ends_with_id3v1(tail)};
  if (parts.has_id3) tail = tail.first(tail.size() - kId3v1Bytes);
  const size_t ape_bytes = trailing_ape_bytes(tail);
  parts.has_ape = ape_bytes > 0;
  tail = tail.first(tail.size() - ape_bytes);

  uint64_t covered = 0;
  const auto pass_gap_before = [&](uint64_t end) {
    while (covered < end) {
      const ByteView gap = slice(tail, covered, end - covered);
      const size_t tag_at = std::min(as_text(gap).find("ID3"), gap.size());
      const size_t tag_bytes = id3v2_size(slice(tail, covered + tag_at));
      const ByteView stray = tag_bytes > 0 ? gap.first(tag_at) : gap;
      if (stray.size() > kLongestSlip && std::ranges::count(stray, 0) < std::ssize(stray)) {
        parts.stray_bytes += stray.size();
      }
      if (tag_bytes == 0) return;
      parts.has_id3 = true;
      covered += tag_at + tag_bytes;
    }
  };
  for (const Chunk& chunk : chunks) {
    pass_gap_before(chunk.start - dialect.header_bytes());
    covered = std::max(covered, chunk.end());
  }
  pass_gap_before(tail.size());
  // With nothing else there, even a little silence may be the end of the recording.
  if (covered == 0 && !parts.has_id3 && !parts.has_ape) parts.stray_bytes = tail.size();
  return parts;
}

}  // namespace mochi::containers
