// The Rice code with a parameter k of 0 to 31: value >> k in unary, then the low k bits.
#pragma once

#include <cstdint>

#include "mochi/codes/unary.h"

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

}  // namespace mochi::codes
