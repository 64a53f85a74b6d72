// UTF-8's byte patterns, extended to numbers of up to 36 bits in up to 7 bytes.
#pragma once

#include <bit>
#include <cstdint>
#include <optional>
#include <span>

#include "mochi/codes/bit_reader.h"
#include "mochi/codes/bit_writer.h"

namespace mochi::codes {

inline constexpr uint64_t kLargestUtf8 = (uint64_t{1} << 36) - 1;

/// In bits. A code of n > 1 bytes holds 5n + 1 bits of the value.
constexpr int utf8_length(uint64_t value) {
  return value < 0x80 ? 8 : 8 * ((static_cast<int>(std::bit_width(value)) + 3) / 5);
}

inline void write_utf8(BitWriter& out, uint64_t value) {
  if (value > kLargestUtf8) throw Error(ErrorKind::kUsage, "a UTF-8 number exceeds 36 bits");
  const int size = utf8_length(value) / 8;
  const uint64_t marker = size == 1 ? 0 : 0xFF00 >> size;
  out.write(marker | value >> 6 * (size - 1), 8);
  for (int left = size - 2; left >= 0; --left) out.write(0x80 | (value >> 6 * left & 0x3F), 8);
}

/// Gives nothing for bytes that are no code, which is routine when searching for a header.
/// Codes longer than they need to be are accepted.
inline std::optional<uint64_t> try_read_utf8(BitReader& in) {
  const auto first = static_cast<uint8_t>(in.read(8));
  const int size = std::countl_one(first);
  if (size == 1 || size == 8) return std::nullopt;
  uint64_t value = first & 0x7F >> size;
  for (int i = 1; i < size; ++i) {
    if (in.read(2) != 0b10) return std::nullopt;
    value = value << 6 | in.read(6);
  }
  return value;
}

inline uint64_t read_utf8(BitReader& in) {
  if (const auto value = try_read_utf8(in)) return *value;
  throw Error(ErrorKind::kDamaged, "a UTF-8 number is malformed");
}

}  // namespace mochi::codes
