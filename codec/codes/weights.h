#pragma once

#include <cmath>
#include <span>

#include "mochi/error.h"

namespace mochi::codes {

/// The sum of the weights. Throws kUsage if they are no distribution.
inline double checked_total(std::span<const double> weights) {
  double total = 0;
  for (const double weight : weights) {
    total += weight;
    if (weight < 0 || !std::isfinite(total)) {
      throw Error(ErrorKind::kUsage, "weights must be finite and not negative");
    }
  }
  return total;
}

}  // namespace mochi::codes
