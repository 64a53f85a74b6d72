// Signed values for codes that take only unsigned ones: folded, or as a magnitude and a sign bit.
#pragma once

#include <cstdint>

#include "mochi/codes/bit_reader.h"
#include "mochi/codes/bit_writer.h"

namespace mochi::codes {

/// Maps 0, -1, 1, -2, 2 ... to 0, 1, 2, 3, 4 ...
constexpr uint32_t fold(int32_t value) {
  return static_cast<uint32_t>(value) << 1 ^ static_cast<uint32_t>(value >> 31);
}

constexpr int32_t unfold(uint32_t folded) {
  return static_cast<int32_t>(folded >> 1 ^ (0 - (folded & 1)));
}

/// The absolute value, which for INT32_MIN needs an unsigned type.
constexpr uint32_t magnitude(int32_t value) {
  return value < 0 ? 0 - static_cast<uint32_t>(value) : static_cast<uint32_t>(value);
}

/// A sign bit follows the magnitude's code and is 1 for negative. Zero has none.
constexpr int sign_length(int32_t value) { return value != 0 ? 1 : 0; }

inline void write_sign(BitWriter& out, int32_t value) {
  out.write(value < 0 ? 1 : 0, sign_length(value));
}

/// Gives the value whose magnitude was just read.
inline int32_t read_sign(BitReader& in, uint32_t absolute) {
  const bool negative = absolute != 0 && in.read(1) != 0;
  if (absolute > magnitude(negative ? INT32_MIN : INT32_MAX)) [[unlikely]] {
    throw Error(ErrorKind::kDamaged, "a signed value exceeds 32 bits");
  }
  return static_cast<int32_t>(negative ? 0 - absolute : absolute);
}

}  // namespace mochi::codes
