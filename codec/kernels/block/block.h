// Passes over one block of samples. All may read a vector past the end, and those that write may
// write that far.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>

#include "kernels/tier.h"

namespace mochi::kernels {

struct Extent {
  int32_t lowest;
  int32_t highest;
  uint32_t used_bits;  ///< The OR of all samples.

  /// The bits that the widest sample needs, with its sign.
  int width() const {
    return 1 + static_cast<int>(std::bit_width(static_cast<uint32_t>(std::max(~lowest, highest))));
  }
  bool operator==(const Extent&) const = default;
};

/// The highest order of difference, which is FLAC's highest fixed predictor. Kernels that take
/// differences read this many samples before the block, and let them wrap at 32 bits.
inline constexpr int kMaxDifference = 4;

/// Which two of left, right, mid = (left + right) >> 1 and side = left - right are stored.
enum class Stereo : uint8_t { kLeftRight, kLeftSide, kSideRight, kMidSide };

struct BlockKernels {
  /// Of at least one sample.
  Extent (*extent)(std::span<const int32_t> samples);
  /// The sum of the absolute differences of one order in each whole run of a multiple of 16
  /// samples, up to 65536. It is exact until it is rounded to a float.
  void (*run_sums)(std::span<const int32_t> samples, int order, size_t run, float* sums);
  void (*to_doubles)(std::span<const int32_t> samples, double* out);
  /// Side wraps at 32 bits.
  void (*mid_side)(const int32_t* left, const int32_t* right, size_t count, int32_t* mid,
                   int32_t* side);
  /// Turns the stored pair into left and right.
  void (*undo_stereo)(Stereo stereo, int32_t* first, int32_t* second, size_t count);
};

template <Tier>
BlockKernels block_kernels();

}  // namespace mochi::kernels
