#pragma once

#include <array>
#include <span>

#include "predict/covariance.h"

namespace mochi::predict {

/// A weight of 1 / error^2 for each run of a block. An error is about the mean magnitude of the
/// run's residual, and above 0.
class RunWeights {
 public:
  void assign(std::span<const float> errors);

  /// How badly the weights suit a residual with these errors: log2 of the ratio between the
  /// arithmetic and the geometric mean of its weighted squares. It is 0 if they suit it perfectly.
  float mismatch(std::span<const float> errors) const;

  std::span<const DoubleRow> values() const { return {weights_.data(), count_}; }
  /// The geometric mean of the errors. It turns a weighted error back into a plain one.
  float typical_error() const { return typical_error_; }

 private:
  std::array<DoubleRow, kMaxRuns> weights_;
  size_t count_ = 0;
  float typical_error_ = 0;
};

}  // namespace mochi::predict
