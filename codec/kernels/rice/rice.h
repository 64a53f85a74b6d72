// Sizing and writing FLAC's partitioned Rice code.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "kernels/tier.h"

namespace mochi::kernels {

/// Where the mean quotient plus 1/2 falls below this, the next lower parameter costs less.
inline constexpr float kLeastMeanQuotient = 1.03f;

struct RicePartitions {
  std::span<const uint32_t> folded;  ///< Residuals in zigzag order: 0, -1, 1, -2 and so on.
  size_t skipped;  ///< Leading values that are not written: the predictor's warm-up.
  std::span<const uint8_t> parameters;  ///< One for each of the equal partitions.
  int parameter_bits;
};

struct RiceKernels {
  /// The sum of `value >> shift` in each of the partitions of `size` values. Floats cannot
  /// overflow, and are exact for any sum that a good parameter gives. May write 16 sums too many.
  void (*partition_sums)(std::span<const uint32_t> folded, size_t size, int shift, float* sums);
  /// The best parameter up to `highest` for each partition, and about how many bits it will take.
  /// With a smooth distribution, shifting by k loses half a step on average, so the mean quotient
  /// is (mean + 1/2) / 2^k - 1/2; the best k puts the first term between kLeastMeanQuotient and
  /// twice that. Goes on to a multiple of 16 partitions.
  void (*estimate)(std::span<const float> sums, const float* counts, int highest,
                   int32_t* parameters, float* bits);
  /// Writes each partition's parameter and codes from bit `position` of `out` on, and returns the
  /// position after them. Writes up to 8 bytes of zeros beyond, and reads Buffer's slack.
  uint64_t (*write)(const RicePartitions& partitions, uint8_t* out, uint64_t position);
};

template <Tier>
RiceKernels rice_kernels();

}  // namespace mochi::kernels
