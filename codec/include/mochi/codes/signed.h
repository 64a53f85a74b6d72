// Signed values for codes that take only unsigned ones.
#pragma once

#include <cstdint>

namespace mochi::codes {

/// Maps 0, -1, 1, -2, 2 ... to 0, 1, 2, 3, 4 ...
constexpr uint32_t fold(int32_t value) {
  return static_cast<uint32_t>(value) << 1 ^ static_cast<uint32_t>(value >> 31);
}

constexpr int32_t unfold(uint32_t folded) {
  return static_cast<int32_t>(folded >> 1 ^ (0 - (folded & 1)));
}

}  // namespace mochi::codes
