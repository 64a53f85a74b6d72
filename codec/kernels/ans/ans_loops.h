// What ans_encoder.h and ans_decoder.h share. Their loops are scalar, and get a tier's bit
// instructions by being inlined into its functions.
#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/ans/ans.h"

namespace mochi::kernels::ans {

/// A lane's fast and slow running means of its values.
class Scale {
 public:
  Scale() = default;
  Scale(uint64_t fast, uint64_t slow) : fast_(fast), slow_(slow) {}
  explicit Scale(uint64_t start) : Scale(start, start) {}

  uint64_t fast() const { return fast_; }
  uint64_t slow() const { return slow_; }

  /// log2 of the sum of both means, in quarter steps from kLeastScaleBit on: four for each place of
  /// its highest bit, plus the two bits below that.
  [[gnu::always_inline]] size_t context() const {
    const uint64_t sum = fast_ + slow_ + (1 << kLeastScaleBit);
    const uint64_t zeros = static_cast<unsigned>(__builtin_clzll(sum));
    return (sum << zeros >> 61) - 4 * zeros + 4 * (62 - kLeastScaleBit);
  }

  [[gnu::always_inline]] void learn(uint64_t pair_sum, int fast_rate, int slow_rate) {
    const uint64_t target = pair_sum << (kScaleFraction - 1);
    fast_ += static_cast<int64_t>(target - fast_) >> fast_rate;
    slow_ += static_cast<int64_t>(target - slow_) >> slow_rate;
  }

 private:
  uint64_t fast_ = 0;
  uint64_t slow_ = 0;
};

[[gnu::always_inline]] inline uint64_t low_bits(uint64_t value, size_t width) {
  return value & ((uint64_t{1} << width) - 1);
}

/// Hides where a value came from. Otherwise g++ keeps what both values of a pair derive from their
/// context, which costs more in spills than working it out twice.
[[gnu::always_inline]] inline size_t opaque(size_t value) {
  asm volatile("" : "+r"(value));
  return value;
}

/// The widest field that the writer and the reader take at once.
inline constexpr size_t kWidestField = 56;

}  // namespace mochi::kernels::ans
