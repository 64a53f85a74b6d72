// The Cholesky (LDL) factorisation of normal equations, by Gaussian elimination. Its first k rows
// solve the equations of the first k variables, so one factorisation serves every order.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "kernels/kernels.h"
#include "predict/triangle.h"

namespace mochi::predict {

class Cholesky {
 public:
  /// `product(i, j)`, for i <= j <= `variables`, is the sum of the products of two variables. The
  /// last is the target, which the others are to predict. No pivot falls below the
  /// noise in its variable's squares, which keeps a pure tone's equations solvable.
  template <class Product>
  void factor(size_t variables, Product product) {
    constexpr size_t kTile = kernels::kMatrixTile;
    target_ = variables;
    eliminated_.resize(variables + 1);
    shares_.resize(variables + 1);
    floors_.resize(variables + 1);
    for (size_t i = 0; i <= variables; ++i) {
      double* const row = eliminated_[i];
      // The kernel computes on whole tiles, where leftovers could decay into slow denormals.
      std::fill_n(row + i / kTile * kTile, kTile, 0);
      std::fill_n(row + variables / kTile * kTile, kTile, 0);
      for (size_t j = i; j <= variables; ++j) row[j] = product(i, j);
      floors_[i] = kernels::noise_in(row[i]);
      row[i] += floors_[i];
    }
    energy_ = eliminated_[target_][target_];
    kernels::active().matrix.eliminate(eliminated_[0], eliminated_.shape(), floors_.data(),
                                       shares_[0]);
  }

  /// The target's sum of squares: the error of predicting nothing.
  double energy() const { return energy_; }
  /// By how much variable k lowers the error that those before it leave.
  double gain(size_t k) const { return -shares_[k][target_] * eliminated_[k][target_]; }
  /// D's entry. Missing the ideal coefficient of variable k by e adds e^2 times this to the error.
  double pivot(size_t k) const { return eliminated_[k][k]; }

  /// The best coefficient of variable k among the first `count`, given those of the later ones, and
  /// with the earlier ones still free. Rounding from the last to the first with this lets each
  /// coefficient make up for the rounding of those done. All coefficients are in units of 1 /
  /// `unit`.
  double ideal_coefficient(size_t k, size_t count, const double* coefficients,
                           double unit = 1) const {
    // Two sums, and the newest coefficient last, as each of these calls waits for the one before.
    const double* const shares = shares_[k];
    double even = -shares[target_] * unit;
    double odd = 0;
    size_t j = count;
    for (; j >= k + 3; j -= 2) {
      even += shares[j - 1] * coefficients[j - 1];
      odd += shares[j - 2] * coefficients[j - 2];
    }
    return even + odd + (j > k + 1 ? shares[k + 1] * coefficients[k + 1] : 0);
  }

 private:
  size_t target_ = 0;
  double energy_ = 0;
  Triangle eliminated_;  // D times the transpose of L.
  Triangle shares_;      // Minus the transpose of L.
  std::vector<double> floors_;
};

/// To the nearest whole number, below 2^51. Unlike std::nearbyint, it never calls into libm.
inline double round_to_whole(double value) {
  return value + kernels::kNoFraction - kernels::kNoFraction;
}

}  // namespace mochi::predict
