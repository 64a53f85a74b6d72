// Long filters on samples held as doubles. Where all values are integers and every partial sum
// stays within 2^51, the results are exact, so they are the same on every tier.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "kernels/filter/grid.h"
#include "kernels/tier.h"

namespace mochi::kernels {

inline constexpr size_t kMaxFilterTaps = 512;
/// The kernels work in groups of this many outputs, and so up to the next multiple of it.
inline constexpr size_t kFilterGroup = 8;

/// A stretch of one channel that is being decoded.
struct Recursion {
  std::span<const int32_t> taps;  ///< For the sample before, the one before that, and so on.
  int shift;                      ///< 0 to 31.
  double* sums;                   ///< What each sample's prediction starts from. They are spoiled.
  std::span<int32_t> samples;     ///< Residuals on entry.
  double* signal;              ///< Gets the samples too. A group more than the taps reach precedes.
  const Grid* grid = nullptr;  ///< If set, residuals are steps along it.
};

struct FilterKernels {
  /// Adds the sum of a[k] x[i + k] over all k to each out[i]. With reversed taps as `a` this is a
  /// filter, and with a signal it gives the products of every lag.
  void (*correlate)(std::span<const double> a, const double* x, std::span<double> out);
  /// out[i] = the low 32 bits of sums[i] >> shift.
  void (*shift_sums)(std::span<const double> sums, int shift, int32_t* out);
  /// Adds to each residual, modulo 2^32, (its sum + the taps times the samples before) >> shift.
  /// Beyond the range of exactness it gives arbitrary samples.
  void (*recurse)(const Recursion& recursion);
};

template <Tier>
FilterKernels filter_kernels();

}  // namespace mochi::kernels
