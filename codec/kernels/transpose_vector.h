#pragma once

#include "kernels/vector.h"

namespace mochi::kernels {

MOCHI_VECTOR_BEGIN
namespace {

/// Transposes a square of 32-bit lanes. Sorting the even elements before the odd ones rotates the
/// bits of each element's index by one, so log2(side) such passes swap row and column.
template <class D, size_t kSide>
HWY_INLINE void transpose(D d, hn::Vec<D> (&rows)[kSide]) {
  static_assert(kSide == hn::MaxLanes(D()));
#if HWY_TARGET == HWY_AVX2  // Its shuffles of two vectors are cheap only within 128-bit halves.
  const hn::Repartition<uint64_t, D> pairs;
  hn::Vec<D> half[kSide];
#pragma GCC unroll 4
  for (size_t i = 0; i < 4; ++i) {
    half[i] = hn::ConcatLowerLower(d, rows[i + 4], rows[i]);
    half[i + 4] = hn::ConcatUpperUpper(d, rows[i + 4], rows[i]);
  }
#pragma GCC unroll 2
  for (size_t i = 0; i < kSide; i += 4) {
    const auto low01 = hn::BitCast(pairs, hn::InterleaveLower(d, half[i], half[i + 1]));
    const auto low23 = hn::BitCast(pairs, hn::InterleaveLower(d, half[i + 2], half[i + 3]));
    const auto high01 = hn::BitCast(pairs, hn::InterleaveUpper(d, half[i], half[i + 1]));
    const auto high23 = hn::BitCast(pairs, hn::InterleaveUpper(d, half[i + 2], half[i + 3]));
    rows[i] = hn::BitCast(d, hn::InterleaveLower(pairs, low01, low23));
    rows[i + 1] = hn::BitCast(d, hn::InterleaveUpper(pairs, low01, low23));
    rows[i + 2] = hn::BitCast(d, hn::InterleaveLower(pairs, high01, high23));
    rows[i + 3] = hn::BitCast(d, hn::InterleaveUpper(pairs, high01, high23));
  }
#else
#pragma GCC unroll 4
  for (size_t pass = 1; pass < kSide; pass *= 2) {
    hn::Vec<D> sorted[kSide];
#pragma GCC unroll 8
    for (size_t i = 0; i < kSide / 2; ++i) {
      sorted[i] = hn::ConcatEven(d, rows[2 * i + 1], rows[2 * i]);
      sorted[i + kSide / 2] = hn::ConcatOdd(d, rows[2 * i + 1], rows[2 * i]);
    }
#pragma GCC unroll 16
    for (size_t i = 0; i < kSide; ++i) rows[i] = sorted[i];
  }
#endif
}

}  // namespace
MOCHI_VECTOR_END

}  // namespace mochi::kernels
