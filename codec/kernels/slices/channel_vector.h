// Reading a SlicedChannel in vectors. A vector may be narrower than a row, so kernels go down the
// rows once for each *column*: the kIntStep lanes from some first one on.
#pragma once

#include "kernels/slices/slices.h"
#include "kernels/vector.h"

namespace mochi::kernels {

MOCHI_VECTOR_BEGIN
namespace {

/// Two 16-bit numbers in each lane: the low 16 bits of both operands.
HWY_INLINE Ints pair_of(Ints low, Ints high) {
  return hn::BitCast(
      kInts, hn::OddEven(hn::BitCast(kShorts, hn::ShiftLeft<16>(high)), hn::BitCast(kShorts, low)));
}

HWY_INLINE Ints pair_of(int32_t low, int32_t high) {
  return hn::Set(kInts, static_cast<int32_t>((low & 0xFFFFU) | static_cast<uint32_t>(high) << 16));
}

/// Sums the products of pairs, low with low and high with high, and wraps at 32 bits.
class PairSum {
 public:
  HWY_INLINE PairSum() {
  }  // An implicit one would lack the tier's attributes, which NEON's vectors need.

  HWY_INLINE void clear() { first_ = second_ = hn::Zero(kInts); }
  HWY_INLINE void add(Ints a, Ints b) {
    first_ = hn::ReorderWidenMulAccumulate(kInts, hn::BitCast(kShorts, a), hn::BitCast(kShorts, b),
                                           first_, second_);
  }
  /// Stops the compiler from putting off the additions so far, which would spill their terms.
  HWY_INLINE void settle() { first_ = optimization_barrier(first_); }
  HWY_INLINE Ints total() const { return hn::RearrangeToOddPlusEven(first_, second_); }

 private:
  Ints first_;
  Ints second_;  // Only NEON uses it.
};

HWY_INLINE Ints multiply_pairs(Ints a, Ints b) {
  Ints second = hn::Zero(kInts);
  const Ints first = hn::ReorderWidenMulAccumulate(
      kInts, hn::BitCast(kShorts, a), hn::BitCast(kShorts, b), hn::Zero(kInts), second);
  return hn::RearrangeToOddPlusEven(first, second);
}

/// One column of a channel.
class Column {
 public:
  HWY_INLINE Column(const SlicedChannel& channel, size_t first_lane)
      : weights_(channel.mix.is_used() ? pair_of(channel.mix.low, channel.mix.high)
                                       : pair_of(1, 0)),
        rows_(channel.rows),
        first_lane_(first_lane),
        shift_(channel.mix.shift),
        is_mixed_(channel.mix.is_used()) {}

  HWY_INLINE Ints at(ptrdiff_t row) const { return is_mixed_ ? short_at(row) : words_at(row); }
  /// The same without a branch, for a channel of up to 16 bits.
  HWY_INLINE Ints short_at(ptrdiff_t row) const {
    return hn::ShiftRightSame(multiply_pairs(words_at(row), weights_), shift_);
  }

 private:
  HWY_INLINE Ints words_at(ptrdiff_t row) const {
    return hn::Load(kInts, rows_[row].data() + first_lane_);
  }

  Ints weights_;
  const Row* rows_;
  size_t first_lane_;
  int shift_;
  bool is_mixed_;
};

}  // namespace
MOCHI_VECTOR_END

}  // namespace mochi::kernels
