// Filters whose sums wrap at 32 bits. Where that is enough they beat those of filter.h, as they
// work on the rows in place and fit twice the samples in a vector.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "kernels/tier.h"

namespace mochi::kernels {

/// With more, the partial sums would not fit the registers.
inline constexpr size_t kMaxNarrowTaps = 96;

/// Both may read and write up to the next multiple of 16 samples.
struct NarrowFilterKernels {
  /// Adds the sum of taps[k] x[i + k] over all k to each sums[i].
  void (*correlate)(std::span<const int32_t> taps, const int32_t* x, std::span<int32_t> sums);
  /// Replaces each of `samples`, in order, by (it + the taps times the samples before) >> shift.
  /// The first tap is for the sample just before. Before `samples` come zeros, then `history`.
  void (*recurse)(std::span<const int32_t> taps, int shift, std::span<const int32_t> history,
                  std::span<int32_t> samples);
};

template <Tier>
NarrowFilterKernels narrow_filter_kernels();

}  // namespace mochi::kernels
