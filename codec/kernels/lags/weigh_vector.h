// The kernels that weigh a table of rows. They add in the order that lags_scalar.cpp fixes.
#pragma once

#include <array>
#include <span>

#include "kernels/lags/lags.h"
#include "kernels/vector.h"

namespace mochi::kernels {

MOCHI_VECTOR_BEGIN
namespace {

template <class D>
HWY_INLINE double sum_by_halves(D tag, hn::Vec<D> terms) {
  if constexpr (hn::MaxLanes(D()) == 2) {
    return hn::GetLane(hn::SumOfLanes(tag, terms));
  } else {
    const hn::Half<D> half;
    return sum_by_halves(half, hn::Add(hn::LowerHalf(half, terms), hn::UpperHalf(half, terms)));
  }
}

/// `weigh` for kLists lists, which share the loads of the weights.
template <size_t kLists>
HWY_INLINE void weigh_some(std::span<const DoubleRow> weights, RowTable table, double* out) {
  constexpr size_t kVectors = 8 / kDoubleStep;
  Doubles sums[kLists][kVectors];
#pragma GCC unroll 16
  for (size_t i = 0; i < kLists * kVectors; ++i) {
    sums[i / kVectors][i % kVectors] = hn::Zero(kDoubles);
  }
  for (size_t row = 0; row < weights.size(); ++row) {
#pragma GCC unroll 8
    for (size_t lane = 0; lane < kLaneCount; lane += kDoubleStep) {
      const Doubles weight = hn::Load(kDoubles, &weights[row][lane]);
#pragma GCC unroll 4
      for (size_t j = 0; j < kLists; ++j) {
        Doubles& sum = sums[j][lane / kDoubleStep % kVectors];
        sum = hn::Add(sum, hn::Mul(weight, hn::Load(kDoubles, &table[j][row][lane])));
      }
    }
  }
#pragma GCC unroll 4
  for (size_t j = 0; j < kLists; ++j) {
#pragma GCC unroll 2
    for (size_t half = kVectors / 2; half > 0; half /= 2) {
#pragma GCC unroll 2
      for (size_t i = 0; i < half; ++i) sums[j][i] = hn::Add(sums[j][i], sums[j][i + half]);
    }
    out[j] = sum_by_halves(kDoubles, sums[j][0]);
  }
}

HWY_INLINE void weigh(std::span<const DoubleRow> weights, RowTable table, std::span<double> out) {
  constexpr size_t kAtOnce = 3;
  size_t j = 0;
  for (; j + kAtOnce <= out.size(); j += kAtOnce) {
    weigh_some<kAtOnce>(weights, {table[j], table.stride}, &out[j]);
  }
  for (; j < out.size(); ++j) weigh_some<1>(weights, {table[j], table.stride}, &out[j]);
}

inline void weigh_pairs(std::span<const DoubleRow> weights, RowTable table, int size,
                        ProductMatrix& out) {
  std::array<DoubleRow, kMaxWeighedRows> weighted;
  for (int i = 0; i < size; ++i) {
    for (size_t row = 0; row < weights.size(); ++row) {
#pragma GCC unroll 8
      for (size_t lane = 0; lane < kLaneCount; lane += kDoubleStep) {
        const Doubles weight = hn::Load(kDoubles, &weights[row][lane]);
        hn::Store(hn::Mul(weight, hn::Load(kDoubles, &table[i][row][lane])), kDoubles,
                  &weighted[row][lane]);
      }
    }
    weigh({weighted.data(), weights.size()}, {table[i], table.stride},
          std::span(out[i]).subspan(i, size - i));
  }
}

}  // namespace
MOCHI_VECTOR_END

}  // namespace mochi::kernels
