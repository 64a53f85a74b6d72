#include "predict/covariance.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "kernels/kernels.h"

namespace mochi::predict {

void Covariance::aim_at_step_from(const Predictor& predictor, std::span<const double> slopes,
                                  double error) {
  const double unit = 1.0 / (1 << predictor.shift);
  products[order][order] = error;
  for (int i = 0; i < order; ++i) {
    double with_prediction = 0;
    for (int j = 0; j < predictor.order; ++j) {
      with_prediction += products[std::min(i, j)][std::max(i, j)] * predictor.coefficients[j];
    }
    products[i][order] = with_prediction * unit + slopes[i];
    products[order][order] += (products[i][order] + slopes[i]) * predictor.coefficients[i] * unit;
  }
}

Runs RunSums::runs_for(kernels::Slices slices, size_t wanted) {
  const size_t shortest_slice = slices.size / kLaneCount;
  const size_t count = std::clamp<size_t>(shortest_slice / wanted, 1, kMaxRuns);
  return {count, shortest_slice / count / 2 * 2};
}

void RunSums::measure(const kernels::SlicedChannel& channel, Runs runs, int order) {
  runs_ = runs;
  order_ = order;
  is_seamless_ = kLaneCount * runs.count * runs.rows == channel.slices.size;
  const int lags = kernels::lags_for(order);
  sums_.resize((1 + lags) * runs.count);
  edges_.resize(lags * (runs.count + 1));
  kernels::active().lags.lag_sums(channel, runs, lags, sums_.data());
  kernels::active().lags.edge_samples(channel, runs, lags, edges_.data());
  leave_out_warm_up(channel);
}

/// Makes the first run of the first slice start `order_` samples later.
void RunSums::leave_out_warm_up(const kernels::SlicedChannel& channel) {
  // The latest difference first, and zeros for those before the block.
  std::array<double, kMaxOrder + kernels::kLagGroup> differences;
  std::fill_n(&differences[order_], kernels::kLagGroup, 0);
  double last = channel.at(0, 0);
  double squares = 0;
  for (int n = 0; n < order_; ++n) {
    const double sample = channel.at(n, 0);
    differences[order_ - 1 - n] = sample - std::exchange(last, sample);
    squares += sample * sample;
    edges_[(order_ - 1 - n) * edges().stride][0] = sample;
  }
  sums_[0][0] -= squares;
  for (int first = 0; first < order_; first += kernels::kLagGroup) {
    std::array<double, kernels::kLagGroup> sums{};
    for (int n = 0; n + first < order_; ++n) {
      for (int i = 0; i < kernels::kLagGroup; ++i) {
        sums[i] += differences[n] * differences[n + first + i];
      }
    }
    for (int i = 0; i < kernels::kLagGroup; ++i) sums_[(1 + first + i) * runs_.count][0] -= sums[i];
  }
}

void RunSums::rough_errors(std::span<float> squares) const {
  const kernels::RowTable x = edges();
  for (size_t run = 0; run < runs_.count; ++run) {
    float* __restrict out = &squares[run * kLaneCount];
    for (size_t lane = 0; lane < kLaneCount; ++lane) {
      // The last two differences before the run, and its own last two.
      const double before1 = x[0][run][lane] - x[1][run][lane];
      const double before2 = x[1][run][lane] - x[2][run][lane];
      const double last1 = x[0][run + 1][lane] - x[1][run + 1][lane];
      const double last2 = x[1][run + 1][lane] - x[2][run + 1][lane];
      // cij is the sum of d[n - i] d[n - j]. A little more on the diagonal keeps it invertible.
      const double c00 = sums()[1][run][lane];
      const double c01 = sums()[2][run][lane];
      const double c02 = sums()[3][run][lane];
      const double c11 = c00 + before1 * before1 - last1 * last1;
      const double c12 = c01 + before1 * before2 - last1 * last2;
      const double c22 = c11 + before2 * before2 - last2 * last2;
      const double ridge = 1 + 1e-12 * (c11 + c22);
      const double explained =
          c01 * (c01 * (c22 + ridge) - 2 * c02 * c12) + c02 * c02 * (c11 + ridge);
      const double determinant = (c11 + ridge) * (c22 + ridge) - c12 * c12;
      out[lane] = std::abs(static_cast<float>(c00 - explained / determinant));
    }
  }
}

/// Moving one step down a diagonal of the covariance shifts the signal against its weights by one
/// sample. The sum changes only where the weight does, by that change times a product of the
/// samples before. These are the changes, without that at the block's start.
void RunSums::weigh_edges(std::span<const DoubleRow> weights, kernels::ProductMatrix& out) const {
  const size_t count = runs_.count;
  std::array<DoubleRow, kMaxRuns + 1> steps;
  steps[0] = weights[0];
  steps[0][0] = 0;
  for (size_t edge = 1; edge <= count; ++edge) {
    const DoubleRow after = edge < count ? weights[edge] : DoubleRow{};
    for (size_t lane = 0; lane < kLaneCount; ++lane) {
      steps[edge][lane] = after[lane] - weights[edge - 1][lane];
    }
  }
  const size_t first = is_seamless_ ? 1 : 0;
  if (is_seamless_) {
    for (size_t lane = 0; lane + 1 < kLaneCount; ++lane) steps[count][lane] += weights[0][lane + 1];
  }
  kernels::active().lags.weigh_pairs({&steps[first], count + 1 - first},
                                     {edges().first + first, edges().stride}, order_, out);
}

void RunSums::weigh(std::span<const DoubleRow> weights, Covariance& out) const {
  out.order = order_;
  out.samples = kLaneCount * runs_.count * runs_.rows - order_;
  std::array<double, 1 + kMaxOrder> totals;  // Of the squares, and of the differences by lag.
  kernels::active().lags.weigh(weights, sums(), std::span(totals).first(1 + order_));
  auto& products = out.products;
  weigh_edges(weights, products);
  std::array<double, kMaxOrder> warm_up;
  for (int i = 0; i < order_; ++i) warm_up[i] = edges()[i][0][0];

  // The lag sums of differences are second differences of those of the samples, but for the edges.
  double with_target = products[order_][order_] = totals[0];
  double slope = 0;
  double last_change = 0;
  for (int j = 0; j < order_; ++j) {
    const double change = products[0][j] + weights[0][0] * warm_up[0] * warm_up[j];
    slope += (change - last_change - totals[1 + j]) * (j == 0 ? 0.5 : 1);
    last_change = change;
    products[0][j] = with_target + change;
    products[j][order_] = with_target += slope;
  }
  for (int i = 1; i < order_; ++i) {
    const double weighted = weights[0][0] * warm_up[i];
    for (int j = i; j < order_; ++j) {
      products[i][j] += weighted * warm_up[j] + products[i - 1][j - 1];
    }
  }
}

}  // namespace mochi::predict
