#pragma once

#include <bit>
#include <cstdint>
#include <span>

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

/// The mean of the logarithms of up to a thousand values.
inline float mean_log2(std::span<const float> values) {
  constexpr float kFixedOne = 4096;  // Compilers vectorise only sums of integers.
  int32_t sum = 0;
  for (const float value : values) sum += static_cast<int32_t>(kFixedOne * quick_log2(value));
  return static_cast<float>(sum) / kFixedOne / static_cast<float>(values.size());
}

}  // namespace mochi::predict
