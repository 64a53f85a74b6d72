#pragma once

#include <algorithm>
#include <cstdint>
#include <span>

#include "mochi/codes/byte_order.h"
#include "mochi/error.h"

namespace mochi::codes {

/// Reads bits from memory, most significant first. Going past the end leaves the reader at the end
/// and throws an Error of kind kDamaged.
class BitReader {
 public:
  /// How many bits of `peek()` are always the stream's.
  static constexpr int kPeekBits = 57;

  explicit BitReader(std::span<const uint8_t> bytes) : bytes_(bytes) {}

  /// The coming bits, from the top of the word down, with zeros past the end.
  uint64_t peek() const {
    const size_t at = position_ / 8;
    const size_t left = bytes_.size() - at;
    if (left >= 8) [[likely]] {
      return load_unsigned(&bytes_[at], 8, ByteOrder::kBig) << (position_ % 8);
    }
    if (left == 0) return 0;
    return load_unsigned(&bytes_[at], left, ByteOrder::kBig) << (64 - 8 * left + position_ % 8);
  }

  void skip(uint64_t bits) {
    if (bits > bits_left()) [[unlikely]] {
      run_out();
    }
    position_ += bits;
  }

  /// Reads 0 to 64 bits.
  uint64_t read(int width) {
    if (width > kPeekBits) {
      const uint64_t high = read(width - 32);
      return high << 32 | read(32);
    }
    const uint64_t value = peek() >> 1 >> (63 - width);
    skip(width);
    return value;
  }

  /// Reads a two's-complement number; one of no bits is 0.
  int64_t read_signed(int width) { return width == 0 ? 0 : sign_extend(read(width), width); }

  /// Skips to the next whole byte.
  void align() { skip(-position_ % 8); }

  uint64_t bits_read() const { return position_; }
  uint64_t bits_left() const { return uint64_t{8} * bytes_.size() - position_; }

 private:
  [[noreturn, gnu::cold]] void run_out() {
    position_ += bits_left();
    throw Error(ErrorKind::kDamaged, "the data ends too early");
  }

  std::span<const uint8_t> bytes_;
  uint64_t position_ = 0;
};

}  // namespace mochi::codes
