#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "mochi/codes/byte_order.h"

namespace mochi::codes {

/// Collects bits in memory, most significant first.
class BitWriter {
 public:
  /// Writes the low `width` bits (0 to 64) of `value`.
  void write(uint64_t value, int width) {
    if (width > kWidestStore) {
      write(value >> 32, width - 32);
      width = 32;
    }
    if (width == 0) return;
    uint8_t* last = reserve(width) + size_ / 8;
    const uint64_t bits = value << (64 - width) >> (size_ % 8);
    store(last, uint64_t{*last} << 56 | bits, 8, ByteOrder::kBig);
    size_ += width;
  }

  /// Writes `value` in two's complement.
  void write_signed(int64_t value, int width) { write(static_cast<uint64_t>(value), width); }

  /// Writes zeros up to the next whole byte.
  void align() { write(0, static_cast<int>(-size_ % 8)); }

  uint64_t bits_written() const { return size_; }

  /// All that was written; zeros fill the last byte.
  std::span<const uint8_t> bytes() const {
    return {bytes_.data(), static_cast<size_t>((size_ + 7) / 8)};
  }

  /// Hands over `bytes()` and starts afresh.
  std::vector<uint8_t> take() {
    bytes_.resize((std::exchange(size_, 0) + 7) / 8);
    return std::exchange(bytes_, {});
  }

  /// Starts afresh, and keeps the memory.
  void clear() {
    size_ = 0;
    if (!bytes_.empty()) bytes_[0] = 0;
  }

  /// For mochi's own bulk writers, and not promised to others: makes room for `bits` more and 8
  /// spare bytes, and returns the first byte of the stream. Leave zeros after the bits written
  /// there, then call `advance`.
  uint8_t* reserve(uint64_t bits) {
    const size_t needed = (size_ + bits) / 8 + 9;
    if (needed > bytes_.size()) bytes_.resize(std::max(needed, bytes_.size() + kLeastGrowth));
    return bytes_.data();
  }
  void advance(uint64_t bits) { size_ += bits; }

 private:
  static constexpr int kWidestStore = 56;  // With 7 pending bits, still less than one word.
  static constexpr size_t kLeastGrowth = 256;

  std::vector<uint8_t> bytes_;
  uint64_t size_ = 0;
};

}  // namespace mochi::codes
