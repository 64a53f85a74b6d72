#pragma once

#include <cmath>
#include <cstddef>

#include "kernels/kernels.h"

namespace mochi::dense::adaptive {

/// A weighted sum whose weights are tracked by a Kalman filter. Its inputs are rival predictions
/// and so nearly collinear, which a gradient method would take far longer to sort out.
class Mixer {
 public:
  explicit Mixer(float drift) : drift_(drift) { restart(); }

  float mix(const kernels::FilterLanes& inputs) {
    const float sum = kernels_.mix(state_.weights, inputs);
    if (std::abs(sum) < kMostSum) return sum;
    restart();
    return 0;
  }

  /// `scale` is the size that the error was expected to have.
  void update(const kernels::FilterLanes& inputs, float error, float scale) {
    // Counting the error itself as noise keeps an outlier from throwing the weights.
    const float noise = (scale * scale + kLeastNoise) + kErrorAsNoise * (error * error);
    const float variance = kernels_.update_mixer(state_, inputs, {error, noise, drift_});
    // Rounding can leave the covariance indefinite.
    if (!(variance > 0.5f * noise && variance < kMostVariance)) [[unlikely]] {
      restart();
    }
  }

 private:
  // The format fixes all of these.
  static constexpr float kFirstCovariance = 0x1p-6f;
  static constexpr float kLeastNoise = 0.125f;
  static constexpr float kErrorAsNoise = 0.125f;
  static constexpr float kMostSum = 0x1p48f;
  static constexpr float kMostVariance = 0x1p100f;

  void restart() {
    state_ = {};
    for (size_t i = 0; i < kernels::kFilterLanes; ++i) state_.covariance[i][i] = kFirstCovariance;
  }

  kernels::MixerState state_;
  const kernels::AdaptiveKernels& kernels_ = kernels::active().adaptive;
  float drift_;
};

}  // namespace mochi::dense::adaptive
