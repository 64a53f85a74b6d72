// The A-law and mu-law codes of ITU-T G.711.
#pragma once

#include <cstdint>

#include "mochi/audio.h"

namespace mochi {

constexpr uint8_t g711_quietest_code(SampleType law) {
  return law == SampleType::kALaw ? 0xD5 : 0xFF;
}

constexpr bool g711_is_negative(uint8_t code) { return (code & 0x80) == 0; }

/// Of a 13-bit sample for A-law, and of a 14-bit one for mu-law.
constexpr int32_t g711_magnitude(SampleType law, uint8_t code) {
  const int level = (code ^ g711_quietest_code(law)) & 0x7F;
  const int segment = level >> 4;
  const int middle = 2 * (level & 15) + 33;
  if (law == SampleType::kMuLaw) return (middle << segment) - 33;
  return segment == 0 ? middle - 32 : middle << (segment - 1);
}

constexpr int16_t g711_to_int16(SampleType law, uint8_t code) {
  const int32_t magnitude = g711_magnitude(law, code) << (law == SampleType::kALaw ? 3 : 2);
  return static_cast<int16_t>(g711_is_negative(code) ? -magnitude : magnitude);
}

}  // namespace mochi
