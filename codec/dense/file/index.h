// Finding a chunk in a file that can seek.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/input.h"

namespace mochi::dense {

/// Bounds the memory for an index, at 72 days of CD audio. Later chunks are found by bisection.
inline constexpr size_t kMaxIndexedChunks = size_t{1} << 22;

/// It holds only distances, so it stays valid when the records before the chunks change.
Bytes write_index(std::span<const uint64_t> positions);
/// The offset of each chunk from the first.
std::vector<uint64_t> read_index(ByteView body);

/// Moves to chunk `number`, or where that is damaged or absent, to the last intact one before it.
/// Returns the number of the chunk that is due there.
uint64_t seek_chunk(Input& input, uint64_t first_chunk_position, std::span<const uint64_t> index,
                    uint64_t number);

}  // namespace mochi::dense
