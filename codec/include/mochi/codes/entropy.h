// Measures of information, in bits. A distribution is given by weights, such as counts, that need
// not sum to 1. A weight that is negative or not finite throws kUsage.
#pragma once

#include <span>

#include "mochi/export.h"

namespace mochi::codes {

/// -log2(probability), which is infinite for 0. Throws kUsage outside 0 to 1.
MOCHI_API double information_content(double probability);

/// The mean information content: no code spends less on a symbol. It is 0 if all weights are.
MOCHI_API double entropy(std::span<const double> weights);

/// The Kullback-Leibler divergence: what a code made for `assumed` wastes on each symbol from
/// `actual`. It is infinite if `assumed` rules out a symbol that occurs. The sizes must be equal.
MOCHI_API double kl_divergence(std::span<const double> actual, std::span<const double> assumed);

}  // namespace mochi::codes
