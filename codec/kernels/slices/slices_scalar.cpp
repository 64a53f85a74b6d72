#include <algorithm>
#include <cmath>
#include <cstring>
#include <utility>

#include "kernels/slices/slices.h"

namespace mochi::kernels {
namespace {

void transpose_block(const void* words, Slices slices, size_t history, Row* rows) {
  const auto end = static_cast<ptrdiff_t>(slices.padded_rows());
  for (size_t lane = 0; lane < kLaneCount; ++lane) {
    const auto start = static_cast<ptrdiff_t>(slices.start(lane));
    for (auto row = -static_cast<ptrdiff_t>(history); row < end; ++row) {
      rows[row][lane] = word_or_nearest(words, slices.size, start + row);
    }
  }
}

Extent channel_extent(const SlicedChannel& channel) {
  Extent found = {INT32_MAX, INT32_MIN, 0};
  for (size_t row = 0; row < channel.slices.rows(); ++row) {
    for (size_t lane = 0; lane < kLaneCount; ++lane) {
      const int32_t sample = channel.at(static_cast<ptrdiff_t>(row), lane);
      found = {std::min(found.lowest, sample), std::max(found.highest, sample),
               found.used_bits | static_cast<uint32_t>(sample)};
    }
  }
  return found;
}

Roughness roughness(const SlicedChannel& channel, size_t first_row, size_t rows) {
  Roughness found{};
  const auto first = static_cast<ptrdiff_t>(first_row);
  for (size_t lane = 0; lane < kLaneCount; ++lane) {
    std::array<uint32_t, kMaxDifference + 1> before{};  // The differences of the row above.
    for (ptrdiff_t row = first - kMaxDifference; row < first + static_cast<ptrdiff_t>(rows);
         ++row) {
      auto difference = static_cast<uint32_t>(channel.at(row, lane));
      if (row >= first) found.used_bits |= difference;
      for (int order = 0; order <= kMaxDifference; ++order) {
        const float magnitude = std::abs(static_cast<float>(static_cast<int32_t>(difference)));
        if (row >= first) found.sums[order][lane] += magnitude;
        difference -= std::exchange(before[order], difference);
      }
    }
  }
  return found;
}

}  // namespace

int32_t word_or_nearest(const void* words, size_t size, ptrdiff_t index) {
  const ptrdiff_t nearest = std::clamp<ptrdiff_t>(index, 0, static_cast<ptrdiff_t>(size) - 1);
  int32_t word = 0;
  std::memcpy(&word, static_cast<const uint8_t*>(words) + nearest * sizeof word, sizeof word);
  return word;
}

template <>
SliceKernels slice_kernels<Tier::kScalar>() {
  return {transpose_block, channel_extent, roughness};
}

}  // namespace mochi::kernels
