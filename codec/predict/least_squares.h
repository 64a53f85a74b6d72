#pragma once

#include <array>
#include <optional>

#include "predict/cholesky.h"
#include "predict/covariance.h"

namespace mochi::predict {

/// A covariance, factored. That gives the error of every order at once, and of any
/// coefficients at all without another look at the samples. Errors are weighted sums of squares.
class LeastSquares {
 public:
  void factor(const Covariance& covariance);

  int order() const { return order_; }
  /// The least that unrounded coefficients of this order leave.
  double error(int order) const { return errors_[order]; }
  /// What rounding to multiples of 1 adds to that on average; each bit of shift quarters it.
  double rounding_error(int order) const { return pivot_sums_[order] / 12; }

  struct Rounded {
    Predictor predictor;
    double error;
    int precision;  ///< Bits of the widest coefficient, with its sign.
  };
  /// Rounds the coefficients one at a time, each making up for the rounding of those before it.
  /// Gives nothing if one would be wider than `max_precision`.
  std::optional<Rounded> round(int order, int shift, int max_precision) const;

 private:
  int order_ = 0;
  Cholesky cholesky_;  // Variable k is the sample k + 1 before the target.
  std::array<double, kMaxOrder + 1> pivot_sums_;
  std::array<double, kMaxOrder + 1> errors_;
};

}  // namespace mochi::predict
