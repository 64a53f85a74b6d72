#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

#include "dense/adaptive/settings.h"
#include "kernels/kernels.h"

namespace mochi::dense::adaptive {

/// Linear prediction by recursive least squares in lattice form, which finds the best predictor of
/// every order after every sample at a cost that is linear in the order. Channels take turns in
/// one lattice, each with its own coefficients, so each is predicted from the past of all.
class Lattice {
 public:
  Lattice(const LatticeSettings& settings, size_t channels)
      : rows_(settings.rows * channels),
        backward_(settings.rows),
        decay_(1 - 1 / static_cast<float>(settings.window)),
        growth_(1 / decay_),
        weight_rate_(1 / static_cast<float>(1 << settings.weight_shift)) {
    restart();
  }

  void predict(size_t channel) {
    kernels_.predict_lattice(rows_of(channel), backward_.data(), sums_);
    // A lattice that rounding has derailed starts afresh. NaN fails these comparisons too.
    const bool sound =
        sums_.uncertainty.back() < kMostUncertainty && std::abs(prediction()) < kMostPrediction;
    if (!sound) restart();
  }

  /// The prediction from the stages up to the end of `lane`. Each lane holds a sixteenth of them.
  float prediction(size_t lane = kernels::kFilterLanes - 1) const { return sums_.prediction[lane]; }

  /// Quiet passages get more weight. The recursion is exact only for steady weights, so the weight
  /// follows the error's magnitude slowly, rather than its square.
  void update(size_t channel, float sample, float error) {
    mean_error_ += weight_rate_ * ((std::abs(error) + 0.5f) - mean_error_);
    kernels_.update_lattice(rows_of(channel), backward_.data(), sums_,
                            {sample, mean_error_, decay_, growth_});
  }

  float mean_error() const { return mean_error_; }

 private:
  static constexpr float kMostUncertainty = 0x1p80f;
  static constexpr float kMostPrediction = 0x1p48f;

  std::span<kernels::LatticeRow> rows_of(size_t channel) {
    return {&rows_[channel * backward_.size()], backward_.size()};
  }

  void restart() {
    kernels::LatticeRow fresh{};
    fresh.forward_energy.fill(mean_error_);
    fresh.backward_precision.fill(1 / mean_error_);
    std::ranges::fill(rows_, fresh);
    std::ranges::fill(backward_, kernels::FilterLanes{});
    sums_ = {};
  }

  kernels::LatticeSums sums_;
  const kernels::AdaptiveKernels& kernels_ = kernels::active().adaptive;
  std::vector<kernels::LatticeRow> rows_;
  std::vector<kernels::FilterLanes> backward_;
  float decay_;
  float growth_;
  float weight_rate_;
  float mean_error_ = 1;
};

}  // namespace mochi::dense::adaptive
