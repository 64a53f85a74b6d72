#pragma once

#include <cstdint>

#include "mochi/codes/byte_order.h"

namespace mochi::kernels {

/// A bit writer without branches or checks, for room that was reserved beforehand.
class WordWriter {
 public:
  static constexpr uint64_t kWidest = 56;

  WordWriter(uint8_t* out, uint64_t position)
      : start_(out),
        at_(out + position / 8),
        pending_(position % 8),
        bits_(*at_ >> (8 - pending_)) {}

  /// `word` must fit `width` bits, at most kWidest.
  [[gnu::always_inline]] void write(uint64_t word, uint64_t width) {
    bits_ = bits_ << width | word;
    pending_ += width;
    // With nothing pending this stores old bits, which a later, wider word replaces.
    codes::store(at_, bits_ << (-pending_ % 64), 8, codes::ByteOrder::kBig);
    at_ += pending_ / 8;
    pending_ %= 8;
  }

  [[gnu::always_inline]] void write_rice(uint32_t value, int parameter) {
    uint64_t zeros = value >> parameter;
    constexpr uint64_t kMostZeros = kWidest - 32;  // Leaves room for the stop bit and 31 more.
    for (; zeros > kMostZeros; zeros -= kMostZeros) write(0, kMostZeros);
    const uint64_t stop = uint64_t{1} << parameter;
    write(stop | (value & (stop - 1)), zeros + 1 + parameter);
  }

  /// Returns the position.
  uint64_t finish() {
    if (pending_ == 0) codes::store(at_, 0, 8, codes::ByteOrder::kBig);
    return 8 * static_cast<uint64_t>(at_ - start_) + pending_;
  }

 private:
  uint8_t* start_;
  uint8_t* at_;
  uint64_t pending_;  // How many of the low `bits_` belong to the byte at `at_`.
  uint64_t bits_;
};

}  // namespace mochi::kernels
