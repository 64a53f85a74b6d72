#include "mochi/codes/entropy.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "codes/weights.h"

namespace mochi::codes {

double information_content(double probability) {
  if (!(probability >= 0 && probability <= 1)) {
    throw Error(ErrorKind::kUsage, "a probability must lie between 0 and 1");
  }
  return 0 - std::log2(probability);  // Plain negation would give -0 for certainty.
}

double entropy(std::span<const double> weights) {
  const double total = checked_total(weights);
  double bits = 0;
  for (const double weight : weights) {
    const double probability = weight > 0 ? weight / total : 0;
    if (probability > 0) bits += probability * information_content(probability);
  }
  return bits;
}

double kl_divergence(std::span<const double> actual, std::span<const double> assumed) {
  if (actual.size() != assumed.size()) {
    throw Error(ErrorKind::kUsage, "the distributions differ in their number of symbols");
  }
  const double actual_total = checked_total(actual);
  const double assumed_total = checked_total(assumed);
  double bits = 0;
  for (size_t i = 0; i < actual.size(); ++i) {
    const double probability = actual[i] > 0 ? actual[i] / actual_total : 0;
    if (probability == 0) continue;
    if (assumed[i] == 0) return std::numeric_limits<double>::infinity();
    bits += probability * (std::log2(probability) - std::log2(assumed[i] / assumed_total));
  }
  return std::max(bits, 0.0);  // Rounding can leave a trace below zero.
}

}  // namespace mochi::codes
