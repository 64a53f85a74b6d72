#include "predict/least_squares.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "kernels/kernels.h"
#include "predict/quick_log2.h"

namespace mochi::predict {

void LeastSquares::factor(const Covariance& covariance) {
  const int target = covariance.order;
  kernels::active().solve.factor(covariance.products, target, factors_);
  const double least_error = kernels::noise_in(covariance.products[target][target]);
  double error = errors_[0] = std::max(covariance.products[target][target], 0.0) + least_error;
  for (int k = 0; k < target; ++k) {
    const double share = factors_.shares[k][target];
    error -= share * share * factors_.pivots[k];
    errors_[k + 1] = std::max(least_error, error);
  }
}

std::optional<LeastSquares::Rounded> LeastSquares::round(int order, size_t samples,
                                                         Limits limits) const {
  // Rounding to whole numbers adds a twelfth of the pivots to the error, on average. One more bit
  // of shift costs `order` bits, and saves 3/4 of that. Start where those balance; a lucky rounding
  // often lets a few bits less win.
  double pivots = 0;
  for (int k = 0; k < order; ++k) pivots += factors_.pivots[k];
  const double per_error = 1 / errors_[order];
  const auto size = static_cast<float>(samples);
  const float balance =
      quick_log2(static_cast<float>(pivots * per_error) * size / static_cast<float>(12 * order)) /
      2;

  constexpr int kCount = kernels::Roundings::kCount;
  kernels::Roundings tried;
  for (int top =
           static_cast<int>(std::clamp<float>(balance + 0.5f, 0, static_cast<float>(limits.shift)));
       top >= 0; top -= kCount) {
    const auto shift_of = [&](int i) { return std::max(top - i, 0); };
    for (int i = 0; i < kCount; ++i) tried.scales[i] = 1 << shift_of(i);
    kernels::active().solve.round(factors_, order, tried);
    std::array<float, kCount> residual_bits;
    for (int i = 0; i < kCount; ++i) {
      const double excess = tried.excess[i] * per_error / (tried.scales[i] * tried.scales[i]);
      residual_bits[i] = size / 2 * quick_log2(static_cast<float>(1 + excess));
    }
    const auto precision_of = [&](int i) {
      return 1 + static_cast<int>(std::bit_width(static_cast<uint32_t>(tried.widest[i])));
    };
    int best = -1;
    float least = INFINITY;
    for (int i = 0; i < kCount; ++i) {
      // A coefficient that is no number leaves the excess none either.
      if (!(tried.widest[i] < 1 << (limits.precision - 1) && tried.excess[i] >= 0)) continue;
      const float bits = residual_bits[i] + static_cast<float>(order * precision_of(i));
      best = bits < least ? i : best;
      least = std::min(least, bits);
    }
    if (best < 0) continue;
    Rounded rounded = {{order, shift_of(best)}, precision_of(best)};
    for (int k = 0; k < order; ++k) {
      rounded.predictor.coefficients[k] = static_cast<int32_t>(tried.coefficients[k][best]);
    }
    return rounded;
  }
  return std::nullopt;
}

}  // namespace mochi::predict
