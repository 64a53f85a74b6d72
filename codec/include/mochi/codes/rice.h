// The Rice code with a parameter k of 0 to 31: value >> k in unary, then the low k bits.
#pragma once

#include <cstdint>
#include <span>

#include "mochi/codes/unary.h"
#include "mochi/export.h"

namespace mochi::codes {

constexpr uint64_t rice_length(uint32_t value, int parameter) {
  return unary_length(value >> parameter) + parameter;
}

inline void write_rice(BitWriter& out, uint32_t value, int parameter,
                       Polarity polarity = Polarity::kZeros) {
  write_unary(out, value >> parameter, polarity);
  out.write(value, parameter);
}

inline uint32_t read_rice(BitReader& in, int parameter, Polarity polarity = Polarity::kZeros) {
  const uint64_t quotient = read_unary(in, polarity);
  if (quotient > UINT32_MAX >> parameter) [[unlikely]] {
    throw Error(ErrorKind::kDamaged, "a Rice code exceeds 32 bits");
  }
  return static_cast<uint32_t>(quotient << parameter | in.read(parameter));
}

/// The optimal parameter for a geometric source of this mean, by the golden-ratio rule:
/// max(0, 1 + floor(log2(log(phi - 1) / log t))) with t = mean / (1 + mean).
MOCHI_API int rice_parameter_for_mean(double mean);

/// The parameter that codes these very values in the fewest bits; the lowest, if several do.
MOCHI_API int best_rice_parameter(std::span<const uint32_t> values);

}  // namespace mochi::codes
