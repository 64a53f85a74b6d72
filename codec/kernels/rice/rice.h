// Sizing and writing FLAC's partitioned Rice code.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "kernels/lpc/lpc.h"
#include "kernels/slices/slices.h"
#include "kernels/tier.h"

namespace mochi::kernels {

/// Where the mean quotient plus 1/2 falls below this, the next lower parameter costs less.
inline constexpr float kLeastMeanQuotient = 1.03f;

/// The partition order at which each slice is a partition.
inline constexpr int kSliceOrder = 4;

/// A sliced residual, and how it is to be coded.
struct RicePartitions {
  Slices slices;
  const FoldedRow* folded;  ///< With zeros for the warm-up, and beyond the end of a short slice.
  size_t warm_up;           ///< The first samples, which have no residual.
  int order;
  int parameter_bits;
  /// One row for each partition of a slice. Slices that share a partition repeat its parameter.
  std::span<const Row> parameters;
  uint64_t most_bits;  ///< No fewer than all of it takes.

  bool starts_partition(size_t lane) const {
    return order >= kSliceOrder || lane % (kLaneCount >> order) == 0;
  }
  /// Room for the codes of any one slice, and for a vector on either side of them.
  size_t slice_bytes() const { return (most_bits / 8 / 128 + 3) * 128 + 64; }
};

struct RiceKernels {
  /// sums[16 i + lane] is the lane's sum of `value >> shift` in stretch i of `rows` rows. Floats
  /// cannot overflow, and are exact for any sum that a good parameter gives.
  void (*partition_sums)(std::span<const FoldedRow> folded, size_t rows, int shift, float* sums);
  /// The best parameter up to `highest` for each partition, and about how many bits it will take.
  /// With a smooth distribution, shifting by k loses half a step on average, so the mean quotient
  /// is (mean + 1/2) / 2^k - 1/2; the best k puts the first term between kLeastMeanQuotient and
  /// twice that. Goes on to a multiple of 16 partitions.
  void (*estimate)(std::span<const float> sums, const float* counts, int highest,
                   int32_t* parameters, float* bits);
  /// Writes each partition's parameter and codes from bit `position` of `out` on, and returns the
  /// position after them, with zeros in the rest of its byte. It may spoil slice_bytes()
  /// more, and `scratch` has 16 times that.
  uint64_t (*write)(const RicePartitions& partitions, uint8_t* scratch, uint8_t* out,
                    uint64_t position);
};

template <Tier>
RiceKernels rice_kernels();

}  // namespace mochi::kernels
