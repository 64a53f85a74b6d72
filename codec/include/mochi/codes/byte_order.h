// Unsigned and two's-complement integers of whole bytes, in either byte order.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>

namespace mochi::codes {

enum class ByteOrder : uint8_t { kLittle, kBig };

/// The value of the low `width` bits (1 to 64) as a two's-complement number.
constexpr int64_t sign_extend(uint64_t value, int width) {
  return static_cast<int64_t>(value << (64 - width)) >> (64 - width);
}

/// Reads an integer of 1 to 8 bytes. With a constant `size` this is one load.
inline uint64_t load_unsigned(const uint8_t* from, size_t size, ByteOrder order) {
  uint64_t word = 0;
  std::memcpy(&word, from, size);
  const bool big = order == ByteOrder::kBig;
  if (big != (std::endian::native == std::endian::big)) word = __builtin_bswap64(word);
  return big ? word >> (64 - 8 * size) : word;
}

inline int64_t load_signed(const uint8_t* from, size_t size, ByteOrder order) {
  return sign_extend(load_unsigned(from, size, order), static_cast<int>(8 * size));
}

/// Writes the low `size` bytes (1 to 8) of `value`, which serves signed values too.
inline void store(uint8_t* to, uint64_t value, size_t size, ByteOrder order) {
  const bool big = order == ByteOrder::kBig;
  uint64_t word = big ? value << (64 - 8 * size) : value;
  if (big != (std::endian::native == std::endian::big)) word = __builtin_bswap64(word);
  std::memcpy(to, &word, size);
}

}  // namespace mochi::codes
