#include "recovery/code/field.h"

#include <array>
#include <vector>

namespace mochi::recovery {
namespace {

constexpr uint32_t kFieldPolynomial = 0x1100B;
/// The order of x, whose powers are all the symbols but 0.
constexpr size_t kFieldOrder = 0xFFFF;

Symbol times_x(Symbol value) {
  return static_cast<Symbol>(value << 1 ^ (value >> 15) * kFieldPolynomial);
}

struct Logarithms {
  Logarithms() {
    Symbol power = 1;
    for (size_t exponent = 0; exponent < kFieldOrder; ++exponent, power = times_x(power)) {
      powers[exponent] = powers[exponent + kFieldOrder] = power;
      exponents[power] = static_cast<uint16_t>(exponent);
    }
  }

  std::vector<Symbol> powers = std::vector<Symbol>(2 * kFieldOrder);  // For a sum of exponents.
  std::vector<uint16_t> exponents = std::vector<uint16_t>(kFieldOrder + 1);
};

const Logarithms& logarithms() {
  static const Logarithms tables;
  return tables;
}

}  // namespace

Symbol product(Symbol a, Symbol b) {
  const Logarithms& tables = logarithms();
  return a == 0 || b == 0 ? 0 : tables.powers[tables.exponents[a] + tables.exponents[b]];
}

Symbol inverse(Symbol value) {
  const Logarithms& tables = logarithms();
  return tables.powers[kFieldOrder - tables.exponents[value]];
}

kernels::GaloisFactor as_factor(Symbol value) {
  kernels::GaloisFactor factor{};
  for (size_t nibble = 0; nibble < factor.low_bytes.size(); ++nibble) {
    std::array<uint8_t, 16>& low = factor.low_bytes[nibble];
    std::array<uint8_t, 16>& high = factor.high_bytes[nibble];
    for (size_t bit = 1; bit < low.size(); bit *= 2, value = times_x(value)) {
      for (size_t below = 0; below < bit; ++below) {
        low[bit + below] = low[below] ^ static_cast<uint8_t>(value);
        high[bit + below] = high[below] ^ static_cast<uint8_t>(value >> 8);
      }
    }
  }
  return factor;
}

}  // namespace mochi::recovery
