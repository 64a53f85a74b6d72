#include "predict/least_squares.h"

#include <algorithm>
#include <bit>
#include <cmath>

namespace mochi::predict {

void LeastSquares::factor(const Covariance& covariance) {
  order_ = covariance.order;
  const auto& products = covariance.products;
  const auto target = static_cast<size_t>(order_);
  cholesky_.factor(target, [&](size_t i, size_t j) {
    if (j < target) return products[j + 1][i + 1];
    return products[i < target ? i + 1 : 0][0];
  });

  const double least_error = Cholesky::noise_in(products[0][0]);
  errors_[0] = cholesky_.energy();
  pivot_sums_[0] = 0;
  for (int k = 0; k < order_; ++k) {
    errors_[k + 1] = std::max(least_error, errors_[k] - cholesky_.gain(k));
    pivot_sums_[k + 1] = pivot_sums_[k] + cholesky_.pivot(k);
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
    const double ideal = cholesky_.ideal_coefficient(k, order, whole.data(), scale);
    if (!(std::abs(ideal) < limit)) return std::nullopt;
    whole[k] = round_to_whole(ideal);
    rounded.error += cholesky_.pivot(k) * (whole[k] - ideal) * (whole[k] - ideal);
    const int32_t coefficient = rounded.predictor.coefficients[k] = static_cast<int32_t>(whole[k]);
    magnitudes |= coefficient < 0 ? ~coefficient : coefficient;
  }
  rounded.error = errors_[order] + rounded.error / (scale * scale);
  rounded.precision = static_cast<int>(std::bit_width(magnitudes)) + 1;
  return rounded;
}

}  // namespace mochi::predict
