#include <algorithm>

#include "kernels/solve/solve.h"
#include "kernels/vector.h"

namespace mochi::kernels {

MOCHI_VECTOR_BEGIN
namespace {

/// Subtracts the rows above from kWidth columns of row i, from `first` on.
template <size_t kWidth>
HWY_INLINE void reduce_columns(const ProductMatrix& products, const ProductMatrix& shares, size_t i,
                               size_t first, ProductMatrix& reduced) {
  constexpr size_t kVectors = kWidth / kDoubleStep;
  Doubles sums[kVectors];
#pragma GCC unroll 8
  for (size_t v = 0; v < kVectors; ++v) {
    sums[v] = hn::Load(kDoubles, &products[i][first + v * kDoubleStep]);
  }
  for (size_t k = 0; k < i; ++k) {
    const Doubles above = hn::Set(kDoubles, reduced[k][i]);
#pragma GCC unroll 8
    for (size_t v = 0; v < kVectors; ++v) {
      sums[v] =
          hn::Add(sums[v], hn::Mul(above, hn::Load(kDoubles, &shares[k][first + v * kDoubleStep])));
    }
  }
#pragma GCC unroll 8
  for (size_t v = 0; v < kVectors; ++v) {
    hn::Store(sums[v], kDoubles, &reduced[i][first + v * kDoubleStep]);
  }
}

void factor_equations(const ProductMatrix& products, int target, Factors& out) {
  out.target = target;
  const auto last = static_cast<size_t>(target);
  const size_t end = last / 16 * 16 + 16;
  ProductMatrix reduced;
  for (size_t i = 0; i < last; ++i) {
    const size_t first = i / 8 * 8;
    if (first % 16 != 0) reduce_columns<8>(products, out.shares, i, first, reduced);
    for (size_t j = first + first % 16; j < end; j += 16) {
      reduce_columns<16>(products, out.shares, i, j, reduced);
    }
    out.pivots[i] = std::max(reduced[i][i], 0.0) + noise_in(products[i][i]);
    const Doubles factor = hn::Set(kDoubles, -1 / out.pivots[i]);
    for (size_t j = first; j < end; j += 8) {
#pragma GCC unroll 4
      for (size_t v = 0; v < 8; v += kDoubleStep) {
        hn::Store(hn::Mul(factor, hn::Load(kDoubles, &reduced[i][j + v])), kDoubles,
                  &out.shares[i][j + v]);
      }
    }
  }
}

void round_coefficients(const Factors& factors, int order, Roundings& roundings) {
  constexpr size_t kVectors = Roundings::kCount / kDoubleStep;
  const Doubles no_fraction = hn::Set(kDoubles, kNoFraction);
  Doubles excess[kVectors];
  Doubles widest[kVectors];
  for (size_t v = 0; v < kVectors; ++v) excess[v] = widest[v] = hn::Zero(kDoubles);
  for (int k = order - 1; k >= 0; --k) {
    Doubles ideal[kVectors];
#pragma GCC unroll 4
    for (size_t v = 0; v < kVectors; ++v) {
      ideal[v] = hn::Mul(hn::Set(kDoubles, -factors.shares[k][factors.target]),
                         hn::Load(kDoubles, &roundings.scales[v * kDoubleStep]));
    }
    for (int j = order - 1; j > k; --j) {
      const Doubles share = hn::Set(kDoubles, factors.shares[k][j]);
#pragma GCC unroll 4
      for (size_t v = 0; v < kVectors; ++v) {
        ideal[v] = hn::Add(
            ideal[v],
            hn::Mul(share, hn::Load(kDoubles, &roundings.coefficients[j][v * kDoubleStep])));
      }
    }
#pragma GCC unroll 4
    for (size_t v = 0; v < kVectors; ++v) {
      const Doubles whole = hn::Sub(hn::Add(ideal[v], no_fraction), no_fraction);
      hn::Store(whole, kDoubles, &roundings.coefficients[k][v * kDoubleStep]);
      const Doubles miss = hn::Sub(whole, ideal[v]);
      excess[v] =
          hn::Add(excess[v], hn::Mul(hn::Set(kDoubles, factors.pivots[k]), hn::Mul(miss, miss)));
      widest[v] = hn::Max(widest[v], hn::Max(whole, hn::Sub(hn::Set(kDoubles, -1), whole)));
    }
  }
#pragma GCC unroll 4
  for (size_t v = 0; v < kVectors; ++v) {
    hn::Store(excess[v], kDoubles, &roundings.excess[v * kDoubleStep]);
    hn::Store(widest[v], kDoubles, &roundings.widest[v * kDoubleStep]);
  }
}

}  // namespace
MOCHI_VECTOR_END

template <>
SolveKernels solve_kernels<kThisTier>() {
  return {factor_equations, round_coefficients};
}

}  // namespace mochi::kernels
