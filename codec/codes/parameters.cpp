// Choosing the parameters of the Golomb and Rice codes.
#include <algorithm>
#include <cmath>
#include <numbers>

#include "mochi/codes/golomb.h"
#include "mochi/codes/rice.h"

namespace mochi::codes {
namespace {

constexpr int kLargestRiceParameter = 31;

/// -log t for the ratio t = mean / (1 + mean), in a form that stays precise as t nears 1.
double decay_rate(double mean) { return std::log1p(1 / mean); }

uint64_t total_rice_length(std::span<const uint32_t> values, int parameter) {
  uint64_t bits = 0;
  for (const uint32_t value : values) bits += rice_length(value, parameter);
  return bits;
}

}  // namespace

uint32_t golomb_divisor_for_mean(double mean) {
  if (!(mean > 0)) return 1;
  if (mean > 2.0 * UINT32_MAX) return UINT32_MAX;
  // The least m with t^m (1 + t) <= 1.
  const double divisor = std::ceil(std::log1p(mean / (1 + mean)) / decay_rate(mean));
  return static_cast<uint32_t>(std::clamp<double>(divisor, 1, UINT32_MAX));
}

int rice_parameter_for_mean(double mean) {
  if (!(mean > 1)) return 0;
  if (mean > UINT32_MAX) return kLargestRiceParameter;
  const int parameter = 1 + std::ilogb(std::log(std::numbers::phi) / decay_rate(mean));
  return std::clamp(parameter, 0, kLargestRiceParameter);
}

int best_rice_parameter(std::span<const uint32_t> values) {
  // The total is convex in the parameter, so the best is the first that the next does not beat.
  int low = 0;
  int high = kLargestRiceParameter;
  while (low < high) {
    const int middle = (low + high) / 2;
    if (total_rice_length(values, middle + 1) < total_rice_length(values, middle)) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

}  // namespace mochi::codes
