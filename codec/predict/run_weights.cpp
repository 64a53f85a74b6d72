#include "predict/run_weights.h"

#include <cmath>

#include "predict/quick_log2.h"

namespace mochi::predict {
namespace {

/// Logarithms are summed in fixed point, as compilers vectorise only sums of integers.
constexpr float kFixedOne = 1024;

}  // namespace

void RunWeights::assign(std::span<const float> sums, size_t run, float floor) {
  run_ = run;
  weights_.resize(sums.size() + 1);
  double* const weights = weights_.data();
  const float per_sample = 1 / static_cast<float>(run);
  int32_t logarithms = 0;
  for (size_t i = 0; i < sums.size(); ++i) {
    const float error = sums[i] * per_sample + floor;
    weights[i] = 1 / (error * error);
    logarithms += static_cast<int32_t>(kFixedOne * quick_log2(error));
  }
  weights[sums.size()] = weights[sums.size() - 1];
  typical_error_ =
      std::exp2(static_cast<float>(logarithms) / kFixedOne / static_cast<float>(sums.size()));
}

float RunWeights::mismatch(std::span<const float> sums, float floor) const {
  const float per_sample = 1 / static_cast<float>(run_);
  float squares = 0;
  int32_t logarithms = 0;
  for (size_t i = 0; i < sums.size(); ++i) {
    const float error = sums[i] * per_sample + floor;
    const float square = error * error * static_cast<float>(weights_[i]);
    squares += square;
    logarithms += static_cast<int32_t>(kFixedOne * quick_log2(square));
  }
  const auto runs = static_cast<float>(sums.size());
  return quick_log2(squares / runs) - static_cast<float>(logarithms) / kFixedOne / runs;
}

}  // namespace mochi::predict
