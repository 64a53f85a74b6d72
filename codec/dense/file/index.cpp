#include "dense/file/index.h"

#include <algorithm>
#include <optional>

#include "dense/file/record.h"
#include "mochi/codes/utf8.h"

namespace mochi::dense {
namespace {

struct ChunkPlace {
  uint64_t position;
  uint64_t number;
};

bool holds_chunk(Input& input, ChunkPlace place) {
  input.seek(place.position);
  const std::optional<RecordHeader> header = peek_record_header(input);
  return header && header->kind == RecordKind::kChunk && header->number == place.number;
}

std::optional<Record> first_chunk_between(Input& input, uint64_t begin, uint64_t end) {
  input.seek(begin);
  RecordSearch search;
  std::optional<Record> record = search.next(input, end);
  while (record && record->header.kind != RecordKind::kChunk) record = search.next(input, end);
  return record;
}

ChunkPlace bisect_for_chunk(Input& input, ChunkPlace best, uint64_t number) {
  uint64_t begin = best.position + 1;
  uint64_t end = input.size().value_or(0);
  while (begin < end && best.number < number) {
    const uint64_t middle = begin + (end - begin) / 2;
    const std::optional<Record> chunk = first_chunk_between(input, middle, end);
    if (chunk && chunk->header.number <= number) {
      best = {chunk->position, chunk->header.number};
      begin = input.position();
    } else {
      end = middle;
    }
  }
  return best;
}

}  // namespace

Bytes write_index(std::span<const uint64_t> positions) {
  codes::BitWriter out;
  for (size_t i = 1; i < positions.size(); ++i) {
    codes::write_utf8(out, positions[i] - positions[i - 1]);
  }
  return out.take();
}

std::vector<uint64_t> read_index(ByteView body) {
  std::vector<uint64_t> offsets = {0};
  for (codes::BitReader in(body); in.bits_left() > 0 && offsets.size() < kMaxIndexedChunks;) {
    offsets.push_back(offsets.back() + codes::read_utf8(in));
  }
  return offsets;
}

uint64_t seek_chunk(Input& input, uint64_t first_chunk_position, std::span<const uint64_t> index,
                    uint64_t number) {
  ChunkPlace place = {first_chunk_position, 0};
  if (!index.empty()) {
    const uint64_t entry = std::min<uint64_t>(number, index.size() - 1);
    const ChunkPlace listed = {first_chunk_position + index[entry], entry};
    if (holds_chunk(input, listed)) place = listed;
  }
  place = bisect_for_chunk(input, place, number);
  input.seek(place.position);
  return place.number;
}

}  // namespace mochi::dense
