// The bounded code for 0 to `max`. It splits the values into groups whose sizes are the powers of
// two in their count, largest last, and gives a zero for each group passed over from the top.
#pragma once

#include <bit>
#include <cstdint>

#include "mochi/codes/bit_reader.h"
#include "mochi/codes/bit_writer.h"

namespace mochi::codes {

/// `value` <= `max`.
constexpr int bounded_length(uint32_t value, uint32_t max) {
  const uint64_t count = uint64_t{max} + 1;
  const int width = static_cast<int>(std::bit_width(count)) - 1;
  const auto before_group = static_cast<uint32_t>(count - std::bit_floor(count));
  if (before_group == 0) return width;
  return 1 + (value >= before_group ? width : bounded_length(value, before_group - 1));
}

inline void write_bounded(BitWriter& out, uint32_t value, uint32_t max) {
  if (value > max) throw Error(ErrorKind::kUsage, "a value exceeds its code's bound");
  uint64_t count = uint64_t{max} + 1;
  for (; !std::has_single_bit(count); count -= std::bit_floor(count)) {
    const bool in_last_group = value >= count - std::bit_floor(count);
    out.write(in_last_group ? 1 : 0, 1);
    if (in_last_group) break;
  }
  out.write(value - (count - std::bit_floor(count)), static_cast<int>(std::bit_width(count)) - 1);
}

/// The code is complete: any bits give a value up to `max`.
inline uint32_t read_bounded(BitReader& in, uint32_t max) {
  uint64_t count = uint64_t{max} + 1;
  while (!std::has_single_bit(count) && in.read(1) == 0) count -= std::bit_floor(count);
  const uint64_t within_group = in.read(static_cast<int>(std::bit_width(count)) - 1);
  return static_cast<uint32_t>(count - std::bit_floor(count) + within_group);
}

}  // namespace mochi::codes
