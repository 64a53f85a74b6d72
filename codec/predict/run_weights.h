#pragma once

#include <span>

#include "base/buffer.h"

namespace mochi::predict {

/// A weight of 1 / error^2 for each run of a block, where the error is the mean magnitude of some
/// earlier residual there, plus a floor.
class RunWeights {
 public:
  /// From the sums of the magnitudes in each whole run. A partial run after them gets the last
  /// weight again.
  void assign(std::span<const float> sums, size_t run, float floor);

  /// How badly the weights suit a residual with these sums: log2 of the ratio between the
  /// arithmetic and the geometric mean of its weighted squares. It is 0 if they suit it perfectly.
  float mismatch(std::span<const float> sums, float floor) const;

  std::span<const double> values() const { return weights_; }
  size_t run() const { return run_; }
  /// The geometric mean of the errors. It turns a weighted error back into a plain one.
  double typical_error() const { return typical_error_; }

 private:
  Buffer<double> weights_;
  size_t run_ = 0;
  double typical_error_ = 0;
};

}  // namespace mochi::predict
