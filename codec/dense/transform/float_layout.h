// IEEE 754 numbers as bit patterns, which no floating-point mode can touch.
#pragma once

#include <bit>
#include <cstdint>

namespace mochi::dense {

struct FloatLayout {
  /// `width` is 32 or 64.
  explicit constexpr FloatLayout(int width)
      : bits(width),
        mantissa_bits(width == 32 ? 23 : 52),
        exponent_bits(width - 1 - mantissa_bits) {}

  /// The exponent field of infinities and NaNs. That of zeros and denormals is 0.
  constexpr uint32_t special_exponent() const { return (1u << exponent_bits) - 1; }

  constexpr bool sign(uint64_t pattern) const { return pattern >> (bits - 1) != 0; }
  constexpr uint32_t exponent(uint64_t pattern) const {
    return static_cast<uint32_t>(pattern >> mantissa_bits) & special_exponent();
  }
  constexpr uint64_t mantissa(uint64_t pattern) const {
    return pattern & ((uint64_t{1} << mantissa_bits) - 1);
  }
  constexpr bool is_normal(uint64_t pattern) const {
    return exponent(pattern) != 0 && exponent(pattern) != special_exponent();
  }
  constexpr uint64_t compose(bool negative, uint64_t exponent_field, uint64_t fraction) const {
    return uint64_t{negative} << (bits - 1) | exponent_field << mantissa_bits | fraction;
  }

  /// Of a normal number.
  double value(uint64_t pattern) const {
    return bits == 32 ? std::bit_cast<float>(static_cast<uint32_t>(pattern))
                      : std::bit_cast<double>(pattern);
  }

  int bits;
  int mantissa_bits;
  int exponent_bits;
};

}  // namespace mochi::dense
