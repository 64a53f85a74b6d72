// Truncated binary: the best prefix code for `count` equally likely values, 0 to count - 1.
#pragma once

#include <bit>
#include <cstdint>

#include "mochi/codes/bit_reader.h"
#include "mochi/codes/bit_writer.h"

namespace mochi::codes {

/// floor(log2(count)) bits for the first values and one more for the rest. `value` < `count`.
constexpr int truncated_length(uint32_t value, uint32_t count) {
  const int width = static_cast<int>(std::bit_width(count)) - 1;
  return uint64_t{value} + count < uint64_t{1} << (width + 1) ? width : width + 1;
}

inline void write_truncated(BitWriter& out, uint32_t value, uint32_t count) {
  if (value >= count) throw Error(ErrorKind::kUsage, "a value is not below its code's count");
  const int width = static_cast<int>(std::bit_width(count)) - 1;
  const uint64_t short_codes = (uint64_t{2} << width) - count;  // 2 << 31 needs 64 bits.
  if (value < short_codes) {
    out.write(value, width);
  } else {
    out.write(value + short_codes, width + 1);
  }
}

/// The code is complete: any bits give a value below `count`.
inline uint32_t read_truncated(BitReader& in, uint32_t count) {
  if (count == 0) throw Error(ErrorKind::kUsage, "a code needs at least one value");
  const int width = static_cast<int>(std::bit_width(count)) - 1;
  const uint64_t short_codes = (uint64_t{2} << width) - count;
  const uint64_t head = in.read(width);
  return static_cast<uint32_t>(head < short_codes ? head : (head << 1 | in.read(1)) - short_codes);
}

}  // namespace mochi::codes
