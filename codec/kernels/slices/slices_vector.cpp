#include "kernels/block/extent_vector.h"
#include "kernels/slices/channel_vector.h"
#include "kernels/slices/slices.h"
#include "kernels/transpose_vector.h"
#include "kernels/vector.h"

namespace mochi::kernels {

MOCHI_VECTOR_BEGIN
namespace {

HWY_INLINE Ints load_words(const void* words, ptrdiff_t index) {
  return hn::BitCast(kInts, hn::LoadU(kBytes, static_cast<const uint8_t*>(words) + 4 * index));
}

/// For the few vectors that reach beyond the block.
HWY_NOINLINE void copy_words_or_nearest(const void* words, size_t size, ptrdiff_t index,
                                        int32_t* to) {
  if (index + static_cast<ptrdiff_t>(kIntStep) <= 0) {
    return hn::Store(hn::Set(kInts, word_or_nearest(words, size, 0)), kInts, to);
  }
  for (size_t i = 0; i < kIntStep; ++i) to[i] = word_or_nearest(words, size, index++);
}

/// The square of a column whose slices start at `starts`, from `row` on.
HWY_INLINE void transpose_square(const void* words, size_t size, const ptrdiff_t* starts,
                                 ptrdiff_t row, int32_t* to) {
  const auto last_whole = static_cast<ptrdiff_t>(size) - static_cast<ptrdiff_t>(kIntStep);
  Ints square[kIntStep];
  if (HWY_LIKELY(starts[0] + row >= 0 && starts[kIntStep - 1] + row <= last_whole)) {
#pragma GCC unroll 16
    for (size_t i = 0; i < kIntStep; ++i) square[i] = load_words(words, starts[i] + row);
  } else {
    HWY_ALIGN int32_t copies[kIntStep][kIntStep];
    for (size_t i = 0; i < kIntStep; ++i) {
      if (const ptrdiff_t index = starts[i] + row; index >= 0 && index <= last_whole) {
        hn::Store(load_words(words, index), kInts, copies[i]);
      } else {
        copy_words_or_nearest(words, size, index, copies[i]);
      }
    }
#pragma GCC unroll 16
    for (size_t i = 0; i < kIntStep; ++i) square[i] = hn::Load(kInts, copies[i]);
  }
  transpose(kInts, square);
#pragma GCC unroll 16
  for (size_t i = 0; i < kIntStep; ++i) hn::Store(square[i], kInts, to + i * kLaneCount);
}

void transpose_block(const void* words, Slices slices, size_t history, Row* rows) {
  ptrdiff_t starts[kLaneCount];
  for (size_t lane = 0; lane < kLaneCount; ++lane) {
    starts[lane] = static_cast<ptrdiff_t>(slices.start(lane));
  }
  const auto end = static_cast<ptrdiff_t>(slices.padded_rows());
  for (auto row = -static_cast<ptrdiff_t>(history); row < end; row += kIntStep) {
    for (size_t lane = 0; lane < kLaneCount; lane += kIntStep) {
      transpose_square(words, slices.size, &starts[lane], row, &rows[row][lane]);
    }
  }
}

Extent channel_extent(const SlicedChannel& channel) {
  Ints lowest = hn::Set(kInts, INT32_MAX);
  Ints highest = hn::Set(kInts, INT32_MIN);
  Ints used = hn::Zero(kInts);
  const auto rows = static_cast<ptrdiff_t>(channel.slices.rows());
  for (size_t first_lane = 0; first_lane < kLaneCount; first_lane += kIntStep) {
    const Column column(channel, first_lane);
#pragma GCC unroll 4
    for (ptrdiff_t row = 0; row < rows; ++row) {
      const Ints samples = column.at(row);
      lowest = hn::Min(lowest, samples);
      highest = hn::Max(highest, samples);
      used = hn::Or(used, samples);
    }
  }
  return extent_of_lanes(lowest, highest, used);
}

/// Moves `differences`, those of every order in one row, on to the row with these samples.
HWY_INLINE void step_differences(Ints (&differences)[kMaxDifference + 1], Ints samples) {
#pragma GCC unroll 8
  for (Ints& difference : differences) {
    const Ints higher = hn::Sub(samples, difference);
    difference = samples;
    samples = higher;
  }
}

Roughness roughness(const SlicedChannel& channel, size_t first_row, size_t rows) {
  Roughness found;
  Ints used = hn::Zero(kInts);
  for (size_t first_lane = 0; first_lane < kLaneCount; first_lane += kIntStep) {
    const Column column(channel, first_lane);
    Ints differences[kMaxDifference + 1];
    Floats sums[kMaxDifference + 1];
    for (Ints& difference : differences) difference = hn::Zero(kInts);
    for (Floats& sum : sums) sum = hn::Zero(kFloats);
    auto row = static_cast<ptrdiff_t>(first_row) - kMaxDifference;
    for (int i = 0; i < kMaxDifference; ++i) step_differences(differences, column.at(row++));
    for (size_t i = 0; i < rows; ++i) {
      step_differences(differences, column.at(row++));
      used = hn::Or(used, differences[0]);
#pragma GCC unroll 8
      for (int order = 0; order <= kMaxDifference; ++order) {
        sums[order] = hn::Add(sums[order], hn::Abs(hn::ConvertTo(kFloats, differences[order])));
      }
    }
#pragma GCC unroll 8
    for (int order = 0; order <= kMaxDifference; ++order) {
      hn::Store(sums[order], kFloats, &found.sums[order][first_lane]);
    }
  }
  found.used_bits = or_of_lanes(used);
  return found;
}

}  // namespace
MOCHI_VECTOR_END

template <>
SliceKernels slice_kernels<kThisTier>() {
  return {transpose_block, channel_extent, roughness};
}

}  // namespace mochi::kernels
