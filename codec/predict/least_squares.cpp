#include "predict/least_squares.h"

#include <algorithm>
#include <bit>
#include <cmath>

namespace mochi::predict {

void LeastSquares::factor(const Covariance& covariance) {
  const int size = order_ = covariance.order;
  const auto& products = covariance.products;
  for (int k = 0; k < size; ++k) {
    for (int i = k; i < size; ++i) columns_[k][i] = products[i + 1][k + 1];
    columns_[k][size] = products[k + 1][0];
  }
  // A floor just above the rounding noise of doubles keeps a pure tone's equations solvable.
  const double floor = 1e-13 * products[0][0] + 1e-9;
  errors_[0] = products[0][0] + floor;
  pivot_sums_[0] = 0;
  for (int k = 0; k < size; ++k) {
    auto& column = columns_[k];
    pivots_[k] = std::max(column[k], 0.0) + std::max(floor, 1e-13 * products[k + 1][k + 1]);
    const double inverse = 1 / pivots_[k];
    for (int later = k + 1; later < size; ++later) {
      const double share = column[later] * inverse;
      for (int i = later; i <= size; ++i) columns_[later][i] -= share * column[i];
      column[later] = share;
    }
    errors_[k + 1] = std::max(floor, errors_[k] - column[size] * column[size] * inverse);
    column[size] *= inverse;
    pivot_sums_[k + 1] = pivot_sums_[k] + pivots_[k];
  }
}

double LeastSquares::error_of(const Predictor& predictor) const {
  const double scale = 1.0 / (1 << predictor.shift);
  double error = errors_[predictor.order];
  for (int k = 0; k < predictor.order; ++k) {
    double sum = predictor.coefficients[k];
    for (int i = k + 1; i < predictor.order; ++i) sum += columns_[k][i] * predictor.coefficients[i];
    const double miss = sum * scale - columns_[k][order_];
    error += pivots_[k] * miss * miss;
  }
  return error;
}

std::optional<LeastSquares::Rounded> LeastSquares::round(int order, int shift,
                                                         int max_precision) const {
  const double scale = 1 << shift;
  const double limit = (1 << (max_precision - 1)) - 0.5;
  Rounded rounded = {{order, shift}, 0, 0};
  std::array<double, kMaxOrder> whole;
  uint32_t magnitudes = 0;
  for (int k = order - 1; k >= 0; --k) {
    double ideal = columns_[k][order_] * scale;
    for (int i = order - 1; i > k; --i) ideal -= columns_[k][i] * whole[i];
    if (!(std::abs(ideal) < limit)) return std::nullopt;
    constexpr double kNoFraction = 0x1.8p52;  // Adding it rounds, without a call into libm.
    whole[k] = ideal + kNoFraction - kNoFraction;
    rounded.error += pivots_[k] * (whole[k] - ideal) * (whole[k] - ideal);
    const int32_t coefficient = rounded.predictor.coefficients[k] = static_cast<int32_t>(whole[k]);
    magnitudes |= coefficient < 0 ? ~coefficient : coefficient;
  }
  rounded.error = errors_[order] + rounded.error / (scale * scale);
  rounded.precision = static_cast<int>(std::bit_width(magnitudes)) + 1;
  return rounded;
}

}  // namespace mochi::predict
