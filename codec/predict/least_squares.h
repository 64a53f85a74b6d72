#pragma once

#include <array>
#include <optional>

#include "kernels/solve/solve.h"
#include "predict/covariance.h"

namespace mochi::predict {

/// A covariance, factored. That gives the error of every order at once, and of any
/// coefficients at all without another look at the samples. Errors are weighted sums of squares.
class LeastSquares {
 public:
  void factor(const Covariance& covariance);

  int order() const { return factors_.target; }
  /// The least that unrounded coefficients of this order leave.
  double error(int order) const { return errors_[order]; }

  struct Rounded {
    Predictor predictor;
    int precision;  ///< Bits of the widest coefficient, with its sign.
  };
  struct Limits {
    int shift;
    int precision;
  };
  /// The predictor of this order whose coefficients, and residual of so many samples, take the
  /// fewest bits together. Gives nothing if none keeps within the limits.
  std::optional<Rounded> round(int order, size_t samples, Limits limits) const;

 private:
  kernels::Factors factors_;
  std::array<double, kMaxOrder + 1> errors_;
};

}  // namespace mochi::predict
