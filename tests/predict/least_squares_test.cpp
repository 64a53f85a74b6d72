#include "predict/least_squares.h"

#include <cmath>
#include <random>

#include "predict/quick_log2.h"
#include "predict/run_weights.h"
#include "support/catch.h"
#include "support/sliced_block.h"

namespace mochi::test {
namespace {

using namespace predict;

/// x[n] = 1.5 x[n - 1] - 0.75 x[n - 2] + noise
Buffer<int32_t> resonance(size_t count) {
  std::mt19937 dice(1);
  Buffer<int32_t> x(count);
  x[0] = x[1] = 0;
  for (size_t n = 2; n < count; ++n) {
    x[n] = (6 * x[n - 1] - 3 * x[n - 2]) / 4 + static_cast<int32_t>(dice() % 2001) - 1000;
  }
  return x;
}

/// With the same weight for every run.
Covariance plain_covariance(std::span<const int32_t> x, int order) {
  const SlicedBlock block(x, 16);
  RunSums sums;
  sums.measure(block.channel, RunSums::runs_for(block.channel.slices, x.size()), order);
  DoubleRow ones;
  ones.fill(1);
  Covariance covariance;
  sums.weigh({&ones, 1}, covariance);
  return covariance;
}

TEST_CASE("the covariance that is rebuilt from the sums of runs is the defining sum") {
  const int order = GENERATE(1, 12, 32);
  const Buffer<int32_t> x = resonance(GENERATE(512, 1003, 1152, 2048));
  const SlicedBlock block(x, 16);
  const Runs runs = RunSums::runs_for(block.channel.slices, 32);
  RunSums sums;
  sums.measure(block.channel, runs, order);
  std::vector<DoubleRow> by_run(runs.count);
  std::vector<double> by_sample(x.size());
  for (size_t i = 0; i < runs.count * kLaneCount; ++i) {
    const size_t run = i / kLaneCount;
    const size_t lane = i % kLaneCount;
    by_run[run][lane] = static_cast<double>(1 + i * i % 13);
    std::fill_n(&by_sample[block.channel.slices.start(lane) + run * runs.rows], runs.rows,
                by_run[run][lane]);
  }
  Covariance covariance;
  sums.weigh(by_run, covariance);
  const auto lag_of = [&](int variable) { return variable < order ? variable + 1 : 0; };
  int wrong = 0;
  for (int i = 0; i <= order; ++i) {
    for (int j = i; j <= order; ++j) {
      double sum = 0;  // Of whole numbers, so exact.
      for (size_t n = order; n < x.size(); ++n) {
        sum += by_sample[n] * x[n - lag_of(i)] * x[n - lag_of(j)];
      }
      wrong += covariance.products[i][j] != sum ? 1 : 0;
    }
  }
  CHECK(wrong == 0);
}

TEST_CASE("least squares find the filter behind a signal, and foretell their error") {
  const Buffer<int32_t> x = resonance(20'480);
  LeastSquares equations;
  equations.factor(plain_covariance(x, 8));
  CHECK(equations.error(2) < equations.error(1) / 2);
  CHECK(equations.error(8) == Approx(equations.error(2)).epsilon(0.001));
  double squares = 0;
  for (size_t n = 8; n < x.size(); ++n) {
    squares += std::pow(x[n] - 1.5 * x[n - 1] + 0.75 * x[n - 2], 2);
  }
  CHECK(equations.error(2) == Approx(squares).epsilon(0.001));

  const auto rounded = equations.round(2, x.size(), {.shift = 4, .precision = 15}).value();
  CHECK(rounded.predictor == Predictor{2, 2, {6, -3}});  // No finer than it has to be.
  CHECK(rounded.precision == 4);
  CHECK(equations.round(2, x.size(), {.shift = 15, .precision = 3}).value().precision == 3);
  CHECK(!equations.round(2, x.size(), {.shift = 15, .precision = 1}));
}

TEST_CASE("a step of Newton's method follows the slopes, and nowhere without any") {
  const Predictor start = {2, 4, {20, -9}};
  const auto step = [&](double slope) {
    Covariance covariance = plain_covariance(resonance(4096), 2);
    // These slopes are those that a change of the first coefficient by `slope` would undo.
    const std::array slopes = {slope * covariance.products[0][0],
                               slope * covariance.products[0][1]};
    covariance.aim_at_step_from(start, slopes, 1e9);
    LeastSquares equations;
    equations.factor(covariance);
    return equations.round(2, 4096, {.shift = 4, .precision = 15}).value().predictor;
  };
  CHECK(step(0) == start);
  CHECK(step(3.0 / 16) == Predictor{2, 4, {23, -9}});
}

TEST_CASE("run weights are inverse squares, and know when they no longer suit") {
  const auto halves = [](float first, float second) {
    std::vector<float> errors(2 * kLaneCount, first);
    std::fill_n(&errors[kLaneCount], kLaneCount, second);
    return errors;
  };
  RunWeights weights;
  weights.assign(halves(2, 8));
  CHECK(weights.values()[0][3] == 0.25);
  CHECK(weights.values()[1][3] == 1.0 / 64);
  CHECK(weights.typical_error() == Approx(4).epsilon(0.01));
  CHECK(weights.mismatch(halves(4, 16)) == Approx(0).margin(0.01));
  CHECK(weights.mismatch(halves(8, 2)) == Approx(3).margin(0.02));
}

TEST_CASE("the quick logarithm keeps its bound") {
  double worst = 0;
  for (int step = -2000; step < 2000; ++step) {
    worst = std::max(worst,
                     std::abs(quick_log2(std::exp2(static_cast<float>(step) / 97)) - step / 97.0));
  }
  CHECK(worst < 0.0002);
}

}  // namespace
}  // namespace mochi::test
