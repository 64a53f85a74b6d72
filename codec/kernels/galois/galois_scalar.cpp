#include "kernels/galois/galois.h"

namespace mochi::kernels {
namespace {

/// The products of all values of one byte of a symbol, which halve the lookups.
std::array<uint16_t, 256> byte_products(const GaloisFactor& factor, size_t low_nibble) {
  std::array<uint16_t, 16> lower;
  std::array<uint16_t, 16> upper;
  for (size_t i = 0; i < 16; ++i) {
    lower[i] = factor.high_bytes[low_nibble][i] << 8 | factor.low_bytes[low_nibble][i];
    upper[i] = factor.high_bytes[low_nibble + 1][i] << 8 | factor.low_bytes[low_nibble + 1][i];
  }
  std::array<uint16_t, 256> products;
  for (size_t i = 0; i < 16; ++i) {
    for (size_t j = 0; j < 16; ++j) products[16 * i + j] = upper[i] ^ lower[j];
  }
  return products;
}

void galois_multiply_add(const GaloisFactor& factor, const uint8_t* source, size_t symbols,
                         uint8_t* target) {
  const std::array<uint16_t, 256> of_low = byte_products(factor, 0);
  const std::array<uint16_t, 256> of_high = byte_products(factor, 2);
  for (size_t i = 0; i < symbols; ++i) {
    const uint16_t product = of_low[source[i]] ^ of_high[source[symbols + i]];
    target[i] ^= static_cast<uint8_t>(product);
    target[symbols + i] ^= static_cast<uint8_t>(product >> 8);
  }
}

}  // namespace

template <>
GaloisKernels galois_kernels<Tier::kScalar>() {
  return {galois_multiply_add};
}

}  // namespace mochi::kernels
