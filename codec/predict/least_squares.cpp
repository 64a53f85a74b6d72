#include "predict/least_squares.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>

#include "kernels/kernels.h"

namespace mochi::predict {

void LeastSquares::factor(const Covariance& covariance) {
  const int size = order_ = covariance.order;
  const auto& products = covariance.products;
  // A floor just above the rounding noise of doubles keeps a pure tone's equations solvable.
  const double floor = 1e-13 * products[0][0] + 1e-9;
  kernels::ProductRow floors;
  std::memset(rows_.data(), 0, (size + 1) * sizeof rows_[0]);
  for (int k = 0; k < size; ++k) {
    for (int i = k; i < size; ++i) rows_[k][i] = products[i + 1][k + 1];
    rows_[k][size] = products[k + 1][0];
    floors[k] = std::max(floor, 1e-13 * rows_[k][k]);
  }
  kernels::active().lpc.eliminate(rows_, size, floors);

  errors_[0] = products[0][0] + floor;
  pivot_sums_[0] = 0;
  for (int k = 0; k < size; ++k) {
    errors_[k + 1] = std::max(floor, errors_[k] - rows_[k][size] * rows_[k][size] * rows_[k][k]);
    pivot_sums_[k + 1] = pivot_sums_[k] + rows_[k][k];
  }
}

std::optional<LeastSquares::Rounded> LeastSquares::round(int order, int shift,
                                                         int max_precision) const {
  const double scale = 1 << shift;
  const double limit = (1 << (max_precision - 1)) - 0.5;
  Rounded rounded = {{order, shift}, 0, 0};
  std::array<double, kMaxOrder> whole;
  uint32_t magnitudes = 0;
  for (int k = order - 1; k >= 0; --k) {
    double ideal = rows_[k][order_] * scale;
    for (int i = order - 1; i > k; --i) ideal -= rows_[k][i] * whole[i];
    if (!(std::abs(ideal) < limit)) return std::nullopt;
    constexpr double kNoFraction = 0x1.8p52;  // Adding it rounds, without a call into libm.
    whole[k] = ideal + kNoFraction - kNoFraction;
    rounded.error += rows_[k][k] * (whole[k] - ideal) * (whole[k] - ideal);
    const int32_t coefficient = rounded.predictor.coefficients[k] = static_cast<int32_t>(whole[k]);
    magnitudes |= coefficient < 0 ? ~coefficient : coefficient;
  }
  rounded.error = errors_[order] + rounded.error / (scale * scale);
  rounded.precision = static_cast<int>(std::bit_width(magnitudes)) + 1;
  return rounded;
}

}  // namespace mochi::predict
