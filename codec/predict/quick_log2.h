#pragma once

#include <bit>
#include <cstdint>

namespace mochi::predict {

/// Within 0.0002 for positive, normal values: plenty for comparing costs. Unlike the library's, it
/// inlines, and loops over it vectorise.
inline float quick_log2(float value) {
  // The exponent, plus a straight line through the mantissa, plus a polynomial for its bow.
  const auto bits = std::bit_cast<int32_t>(value);
  const float fraction = std::bit_cast<float>((bits & 0x7FFFFF) | 0x3F800000) - 1;
  const float bow = 0.43807f + fraction * (-0.23669f + 0.08031f * fraction);
  return static_cast<float>((bits >> 23) - 127) + fraction + fraction * (1 - fraction) * bow;
}

}  // namespace mochi::predict
