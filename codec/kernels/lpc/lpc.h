// Fitting and applying a linear predictor.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "kernels/tier.h"

namespace mochi::kernels {

inline constexpr int kMaxOrder = 32;

/// Predicts a sample as (the sum of coefficients[j] times the sample j + 1 before it) >> shift.
struct Predictor {
  int order = 0;
  int shift = 0;
  std::array<int32_t, kMaxOrder> coefficients{};

  bool operator==(const Predictor&) const = default;
};

/// Rows of products, padded to whole vectors.
inline constexpr size_t kProductColumns = 40;
struct alignas(64) ProductRow : std::array<double, kProductColumns> {};
using ProductMatrix = std::array<ProductRow, kProductColumns>;

/// The residual kernels go through a block in steps of this many samples, past its end.
inline constexpr size_t kResidualStep = 64;
/// What `wide_residual` gives for a residual that is beyond 31 bits and a sign.
inline constexpr uint32_t kResidualOverflow = UINT32_MAX;

struct LpcKernels {
  /// out[lag] = the sum of weights[n / run] x[n] x[n - lag] over begin <= n < end, for lag <=
  /// order. `begin` and `end` are multiples of 8, and `run` a power of two from 8 up. Reads up to
  /// kProductColumns before x[0].
  void (*lag_products)(const double* x, size_t begin, size_t end, const double* weights, size_t run,
                       int order, ProductRow& out);
  /// Adds weights[e] v[i] v[j] to out[i][j] for j <= i < size, where v = x + e * stride, for each
  /// e. Spoils the rest of `out`, and reads up to kProductColumns of v.
  void (*outer_products)(const double* x, size_t stride, std::span<const double> weights, int size,
                         ProductMatrix& out);

  /// Each of these writes folded (zigzag) residuals, and reads kMaxOrder samples before the block.
  /// This one is for sums that fit 32 bits,
  void (*narrow_residual)(std::span<const int32_t> samples, const Predictor& predictor,
                          uint32_t* folded);
  /// this one for those whose samples and coefficients also fit 16,
  void (*short_residual)(std::span<const int32_t> samples, const Predictor& predictor,
                         uint32_t* folded);
  /// and this one for any: doubles hold 32 products of 32 and 15 bits exactly.
  void (*wide_residual)(std::span<const int32_t> samples, const Predictor& predictor,
                        uint32_t* folded);
};

template <Tier>
LpcKernels lpc_kernels();

}  // namespace mochi::kernels
