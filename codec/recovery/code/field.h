// GF(2^16), modulo x^16 + x^12 + x^3 + x + 1. Adding and subtracting are both XOR.
#pragma once

#include <cstdint>

#include "kernels/galois/galois.h"

namespace mochi::recovery {

using Symbol = uint16_t;

Symbol product(Symbol a, Symbol b);
/// `value` is not 0.
Symbol inverse(Symbol value);

/// Prepares `value` for multiplying whole shards.
kernels::GaloisFactor as_factor(Symbol value);

}  // namespace mochi::recovery
