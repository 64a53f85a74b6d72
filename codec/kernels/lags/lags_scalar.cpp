#include <algorithm>

#include "kernels/lags/lags.h"
#include "mochi/codes/signed.h"

namespace mochi::kernels {
namespace {

void lag_sums(const SlicedChannel& channel, Runs runs, int lags, DoubleRow* sums) {
  std::fill_n(sums, (1 + lags) * runs.count, DoubleRow{});
  // The differences of the latest rows, in a ring.
  std::array<DoubleRow, kMaxOrder> ring;
  const auto differences = [&](ptrdiff_t row) -> DoubleRow& { return ring[row & (kMaxOrder - 1)]; };
  for (ptrdiff_t row = 1 - lags; row < static_cast<ptrdiff_t>(runs.count * runs.rows); ++row) {
    DoubleRow samples;
    for (size_t lane = 0; lane < kLaneCount; ++lane) {
      samples[lane] = channel.at(row, lane);
      differences(row)[lane] = samples[lane] - channel.at(row - 1, lane);
    }
    if (row < 0) continue;
    const auto add = [&](int column, const DoubleRow& a, const DoubleRow& b) {
      DoubleRow& sum = sums[column * runs.count + row / runs.rows];
      for (size_t lane = 0; lane < kLaneCount; ++lane) sum[lane] += a[lane] * b[lane];
    };
    add(0, samples, samples);
    for (int lag = 0; lag < lags; ++lag) add(1 + lag, differences(row), differences(row - lag));
  }
}

void edge_samples(const SlicedChannel& channel, Runs runs, int lags, DoubleRow* samples) {
  for (int lag = 0; lag < lags; ++lag) {
    for (size_t edge = 0; edge <= runs.count; ++edge, ++samples) {
      const ptrdiff_t row = static_cast<ptrdiff_t>(edge * runs.rows) - 1 - lag;
      for (size_t lane = 0; lane < kLaneCount; ++lane) (*samples)[lane] = channel.at(row, lane);
    }
  }
}

/// The order of these additions is that of every tier: eight sums, which are then added by halves.
void weigh(std::span<const DoubleRow> weights, RowTable table, std::span<double> out) {
  for (size_t j = 0; j < out.size(); ++j) {
    std::array<double, 8> sums{};
    for (size_t row = 0; row < weights.size(); ++row) {
      for (size_t lane = 0; lane < kLaneCount; ++lane) {
        sums[lane % sums.size()] += weights[row][lane] * table[j][row][lane];
      }
    }
    for (size_t half = sums.size() / 2; half > 0; half /= 2) {
      for (size_t i = 0; i < half; ++i) sums[i] += sums[i + half];
    }
    out[j] = sums[0];
  }
}

void weigh_pairs(std::span<const DoubleRow> weights, RowTable table, int size, ProductMatrix& out) {
  std::array<DoubleRow, kMaxWeighedRows> weighted;
  for (int i = 0; i < size; ++i) {
    for (size_t row = 0; row < weights.size(); ++row) {
      for (size_t lane = 0; lane < kLaneCount; ++lane) {
        weighted[row][lane] = weights[row][lane] * table[i][row][lane];
      }
    }
    weigh({weighted.data(), weights.size()}, {table[i], table.stride},
          std::span(out[i]).subspan(i, size - i));
  }
}

float rice_slope(uint32_t folded, int32_t parameter) {
  const float per_step = 1 / static_cast<float>(1 << parameter);
  const float ramp = static_cast<float>(codes::unfold(folded)) * (per_step / kSlopeRamp);
  return std::clamp(ramp, -1.0f, 1.0f) * (2 * per_step);
}

void slopes(const SlicedChannel& channel, const FoldedRow* folded, std::span<const Row> parameters,
            int lags, DoubleRow* sums) {
  std::fill_n(sums, lags, DoubleRow{});
  const size_t rows = channel.slices.rows();
  for (size_t row = 0; row < rows; ++row) {
    const Row& parameter = parameters[row * parameters.size() / rows];
    for (size_t lane = 0; lane < kLaneCount; ++lane) {
      const double slope = rice_slope(folded[row][lane], parameter[lane]);
      for (int lag = 0; lag < lags; ++lag) {
        sums[lag][lane] += slope * channel.at(static_cast<ptrdiff_t>(row) - 1 - lag, lane);
      }
    }
  }
}

}  // namespace

template <>
LagKernels lag_kernels<Tier::kScalar>() {
  return {lag_sums, edge_samples, weigh, weigh_pairs, slopes};
}

}  // namespace mochi::kernels
