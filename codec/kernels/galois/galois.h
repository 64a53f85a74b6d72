#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "kernels/tier.h"

namespace mochi::kernels {

/// A factor in GF(2^16). Multiplying by it is linear, so a product is the XOR of one entry for each
/// of the other factor's four nibbles, the lowest first. Sixteen bytes are what one shuffle
/// indexes.
struct GaloisFactor {
  std::array<std::array<uint8_t, 16>, 4> low_bytes;
  std::array<std::array<uint8_t, 16>, 4> high_bytes;
};

/// The count of symbols is a multiple of this.
inline constexpr size_t kGaloisStep = 64;

struct GaloisKernels {
  /// Adds `factor` times each of the source's symbols to the target's. Each array holds the low
  /// bytes of all its symbols, and then their high bytes.
  void (*multiply_add)(const GaloisFactor& factor, const uint8_t* source, size_t symbols,
                       uint8_t* target);
};

template <Tier>
GaloisKernels galois_kernels();

}  // namespace mochi::kernels
