// The sums of products from which a predictor is fitted to a sliced block. Every tier rounds alike,
// so all give the same bits.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "kernels/lpc/lpc.h"
#include "kernels/slices/slices.h"
#include "kernels/solve/solve.h"
#include "kernels/tier.h"

namespace mochi::kernels {

using DoubleRow = PerLane<double>;

/// The kernels take lags in groups of this many, so an order is rounded up to a multiple of it.
inline constexpr int kLagGroup = 4;
constexpr int lags_for(int order) { return (order + kLagGroup - 1) / kLagGroup * kLagGroup; }

/// The start of each slice, cut into `count` runs of an even number of `rows`. An *edge* is the
/// start or end of a run, so there are count + 1.
struct Runs {
  size_t count = 0;
  size_t rows = 0;
};

/// A list of rows for each lag. `weigh` and `weigh_pairs` take as many of each as they have
/// weights.
struct RowTable {
  const DoubleRow* first;
  size_t stride;  ///< In rows, from one list to the next.

  const DoubleRow* operator[](size_t list) const { return first + list * stride; }
};

inline constexpr size_t kMaxWeighedRows = 9;

struct LagKernels {
  /// With x for the samples and d for their first differences, sums[run] is the run's sum of
  /// x[n]^2, and sums[(1 + lag) * runs.count + run] that of d[n] d[n - lag], for lag < `lags`.
  /// Differences, being small, let most 16-bit audio be summed exactly in 32 bits.
  void (*lag_sums)(const SlicedChannel& channel, Runs runs, int lags, DoubleRow* sums);
  /// samples[lag * (runs.count + 1) + edge] is the sample lag + 1 before the edge.
  void (*edge_samples)(const SlicedChannel& channel, Runs runs, int lags, DoubleRow* samples);

  /// out[j] is the sum of the products of `weights` and list j, lane by lane.
  void (*weigh)(std::span<const DoubleRow> weights, RowTable table, std::span<double> out);
  /// out[i][j], for i <= j < size, is the same for the products of `weights` and lists i and j.
  /// There are at most kMaxWeighedRows weights.
  void (*weigh_pairs)(std::span<const DoubleRow> weights, RowTable table, int size,
                      ProductMatrix& out);

  /// How the bits of a Rice code fall as each coefficient of the predictor grows: sums[lag] is each
  /// lane's sum of rice_slope(residual n) x[n - 1 - lag]. Each of the `parameters` serves an equal
  /// share of the rows.
  void (*slopes)(const SlicedChannel& channel, const FoldedRow* folded,
                 std::span<const Row> parameters, int lags, DoubleRow* sums);
};

template <Tier>
LagKernels lag_kernels();

/// A Rice code spends about 2 |residual| / 2^parameter bits on its quotient. The slope of that is
/// rounded off within this many steps of 2^parameter around 0, so that Newton's method can follow
/// it.
inline constexpr float kSlopeRamp = 0.5f;

}  // namespace mochi::kernels
