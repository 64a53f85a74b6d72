#include "predict/least_squares.h"

#include <cmath>
#include <random>

#include "predict/quick_log2.h"
#include "predict/run_weights.h"
#include "support/catch.h"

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

TEST_CASE("covariance by runs and by samples is the defining sum") {
  const int order = GENERATE(1, 12, 32);
  const size_t count = GENERATE(50, 256, 1003);
  const Buffer<int32_t> x = resonance(count);
  std::vector<double> by_run;
  std::vector<double> by_sample;
  for (size_t n = 0; n < count; ++n) {
    if (n % 32 == 0) by_run.push_back(1.0 + static_cast<double>(n * n % 13));
    by_sample.push_back(by_run.back());
  }
  CovarianceMeter meter;
  const Covariance runs = meter.by_runs(x, order, by_run, 32);
  const Covariance samples = meter.by_samples(x, order, by_sample);
  int wrong = 0;
  for (int i = 0; i <= order; ++i) {
    for (int j = 0; j <= i; ++j) {
      double sum = 0;  // Of whole numbers, so exact.
      for (size_t n = CovarianceMeter::first_sample(order); n < count; ++n) {
        sum += by_sample[n] * x[n - i] * x[n - j];
      }
      wrong += runs.products[i][j] != sum || samples.products[i][j] != sum ? 1 : 0;
    }
  }
  CHECK(wrong == 0);
}

TEST_CASE("least squares find the filter behind a signal, and foretell their error") {
  const Buffer<int32_t> x = resonance(20'000);
  LeastSquares equations;
  equations.factor(CovarianceMeter().by_samples(x, 8, std::vector<double>(x.size(), 1)));
  CHECK(equations.error(2) < equations.error(1) / 2);
  CHECK(equations.error(8) == Approx(equations.error(2)).epsilon(0.001));

  const auto rounded = equations.round(2, 4, 15).value();
  CHECK(rounded.predictor.order == 2);
  CHECK(rounded.predictor.shift == 4);
  CHECK(rounded.predictor.coefficients == std::array<int32_t, kMaxOrder>{24, -12});
  CHECK(rounded.precision == 6);
  double squares = 0;
  for (size_t n = 8; n < x.size(); ++n) {
    squares += std::pow(x[n] - 1.5 * x[n - 1] + 0.75 * x[n - 2], 2);
  }
  CHECK(rounded.error == Approx(squares));
  CHECK(!equations.round(2, 4, 5));
}

TEST_CASE("run weights are inverse squares, and know when they no longer suit") {
  RunWeights weights;
  weights.assign(std::vector<float>{16, 112}, 16, 1);
  CHECK(std::vector(weights.values().begin(), weights.values().end()) ==
        std::vector{0.25, 1.0 / 64, 1.0 / 64});
  CHECK(weights.typical_error() == Approx(4).epsilon(0.01));
  CHECK(weights.mismatch(std::vector<float>{48, 240}, 1) == Approx(0).margin(0.01));
  CHECK(weights.mismatch(std::vector<float>{112, 16}, 1) == Approx(3).margin(0.02));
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
