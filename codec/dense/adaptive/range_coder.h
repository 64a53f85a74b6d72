// Arithmetic coding, a byte at a time. The total is so large that each of 2^32 values can have a
// share of it, which spares the coder any escape.
#pragma once

#include <cstddef>
#include <cstdint>

#include "base/buffer.h"
#include "base/bytes.h"
#include "mochi/error.h"

namespace mochi::dense::adaptive {

inline constexpr int kTotalBits = 44;
inline constexpr int64_t kTotal = int64_t{1} << kTotalBits;
inline constexpr uint64_t kLeastRange = uint64_t{1} << 56;

/// A symbol's part of 0 to kTotal.
struct Share {
  int64_t begin;
  int64_t end;
};

class RangeEncoder {
 public:
  explicit RangeEncoder(Buffer<uint8_t>& out) : out_(out) {}

  void encode(Share share) {
    const uint64_t unit = range_ >> kTotalBits;
    raise_low(unit * share.begin);
    for (range_ = unit * (share.end - share.begin); range_ < kLeastRange; range_ <<= 8) put_byte();
  }

  /// One byte is enough, as the decoder supplies zeros after it.
  void finish() {
    raise_low(kLeastRange - 1);
    put_byte();
  }

 private:
  void raise_low(uint64_t amount) {
    low_ += amount;
    if (low_ >= amount) return;
    // The interval never leaves the first one, so a carry stops within the coder's own bytes.
    uint8_t* byte = out_.end();
    while (++*--byte == 0) continue;
  }

  void put_byte() {
    out_.resize(out_.size() + 1);
    out_.end()[-1] = static_cast<uint8_t>(low_ >> 56);
    low_ <<= 8;
  }

  Buffer<uint8_t>& out_;
  uint64_t low_ = 0;
  uint64_t range_ = UINT64_MAX;
};

class RangeDecoder {
 public:
  explicit RangeDecoder(ByteView bytes) : bytes_(bytes) {
    for (size_t i = 0; i < sizeof code_; ++i) take_byte();
  }

  /// A point within the next symbol's share.
  int64_t peek() const {
    const uint64_t point = code_ / (range_ >> kTotalBits);
    if (point >= kTotal) fail();
    return static_cast<int64_t>(point);
  }

  void consume(Share share) {
    const uint64_t unit = range_ >> kTotalBits;
    code_ -= unit * share.begin;
    for (range_ = unit * (share.end - share.begin); range_ < kLeastRange; range_ <<= 8) take_byte();
  }

  void finish() const {
    if (taken_ != bytes_.size() + kImpliedZeros) fail();
  }

 private:
  static constexpr size_t kImpliedZeros = 7;

  [[noreturn, gnu::cold]] static void fail() {
    throw Error(ErrorKind::kDamaged, "a chunk's coded samples are invalid");
  }

  void take_byte() {
    if (taken_ == bytes_.size() + kImpliedZeros) fail();
    code_ = code_ << 8 | (taken_ < bytes_.size() ? bytes_[taken_] : 0);
    ++taken_;
  }

  ByteView bytes_;
  size_t taken_ = 0;
  uint64_t code_ = 0;
  uint64_t range_ = UINT64_MAX;
};

}  // namespace mochi::dense::adaptive
