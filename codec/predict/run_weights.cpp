#include "predict/run_weights.h"

#include <cmath>

#include "predict/quick_log2.h"

namespace mochi::predict {

void RunWeights::assign(std::span<const float> errors) {
  count_ = errors.size() / kLaneCount;
  for (size_t run = 0; run < count_; ++run) {
    const float* const row = &errors[run * kLaneCount];
    for (size_t lane = 0; lane < kLaneCount; ++lane) {
      weights_[run][lane] = 1 / (row[lane] * row[lane]);
    }
  }
  typical_error_ = std::exp2(mean_log2(errors));
}

float RunWeights::mismatch(std::span<const float> errors) const {
  kernels::PerLane<float> squares{};
  for (size_t run = 0; run < count_; ++run) {
    const float* const row = &errors[run * kLaneCount];
    for (size_t lane = 0; lane < kLaneCount; ++lane) {
      squares[lane] += row[lane] * row[lane] * static_cast<float>(weights_[run][lane]);
    }
  }
  const float mean = kernels::sum_of_lanes(squares) / static_cast<float>(errors.size());
  return quick_log2(mean * typical_error_ * typical_error_) - 2 * mean_log2(errors);
}

}  // namespace mochi::predict
