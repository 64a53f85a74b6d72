// The layout in which FLAC's encoder works. A block is cut into 16 slices, one for each lane, and
// row i holds sample i of every slice. The samples before any one are then in the rows above it, so
// filters need no shuffle and no unaligned load, and a sum down the rows is that of a Rice
// partition.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "kernels/block/block.h"
#include "kernels/row.h"
#include "kernels/tier.h"

namespace mochi::kernels {

/// How a block of `size` samples is cut. The lengths of its slices differ by one at most, and
/// wherever the block divides into 2, 4, 8 or 16 equal partitions, those are whole slices.
struct Slices {
  size_t size = 0;

  constexpr size_t start(size_t lane) const { return lane * size / kLaneCount; }
  constexpr size_t length(size_t lane) const { return start(lane + 1) - start(lane); }
  /// The length of the longest slice.
  constexpr size_t rows() const { return (size + kLaneCount - 1) / kLaneCount; }
  /// Rounded up to whole squares of 16 rows, which kernels may touch.
  constexpr size_t padded_rows() const {
    return (rows() + kLaneCount - 1) / kLaneCount * kLaneCount;
  }
};

/// Takes one channel from a word that holds two 16-bit ones: it is (low x the low half + high x the
/// high half) >> shift. One set of rows thus serves as left, right, mid and side, and stays in the
/// first-level cache. With both weights 0, the word is the sample itself.
struct Mix {
  int16_t low = 0;
  int16_t high = 0;
  int shift = 0;

  bool is_used() const { return low != 0 || high != 0; }
};

/// One channel of a block.
struct SlicedChannel {
  Slices slices;
  /// The rows before the first have each slice's history, as far back as any predictor reaches.
  const Row* rows = nullptr;
  Mix mix;
  int width = 32;  ///< Every sample fits so many bits. Kernels take quicker ways for narrow ones.

  int32_t at(ptrdiff_t row, size_t lane) const {
    const int32_t word = rows[row][lane];
    if (!mix.is_used()) return word;
    return (mix.low * static_cast<int16_t>(word) + mix.high * (word >> 16)) >> mix.shift;
  }
};

/// A look at a few rows of a channel.
struct Roughness {
  /// For each order from 0, each lane's sum of absolute differences. They wrap at 32 bits.
  std::array<PerLane<float>, kMaxDifference + 1> sums;
  uint32_t used_bits;  ///< The OR of the samples.

  bool operator==(const Roughness&) const = default;
};

struct SliceKernels {
  /// Lays out a block of 32-bit words as its padded rows, and `history` rows before those, a
  /// multiple of 16. Where a row reaches beyond the block, the first or the last word is repeated.
  /// The words need not be aligned.
  void (*transpose)(const void* words, Slices slices, size_t history, Row* rows);
  Extent (*extent)(const SlicedChannel& channel);
  Roughness (*roughness)(const SlicedChannel& channel, size_t first_row, size_t rows);
};

template <Tier>
SliceKernels slice_kernels();

/// The word at `index` as `transpose` takes it, for any index.
int32_t word_or_nearest(const void* words, size_t size, ptrdiff_t index);

}  // namespace mochi::kernels
