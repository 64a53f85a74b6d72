// The Golomb code with a divisor m of 1 or more: value / m in unary, then the remainder in
// truncated binary. With m = 2^k it is the Rice code.
#pragma once

#include <cstdint>

#include "mochi/codes/truncated.h"
#include "mochi/codes/unary.h"
#include "mochi/export.h"

namespace mochi::codes {

constexpr uint64_t golomb_length(uint32_t value, uint32_t divisor) {
  return unary_length(value / divisor) + truncated_length(value % divisor, divisor);
}

inline void write_golomb(BitWriter& out, uint32_t value, uint32_t divisor,
                         Polarity polarity = Polarity::kZeros) {
  if (divisor == 0) throw Error(ErrorKind::kUsage, "a Golomb divisor is 0");
  write_unary(out, value / divisor, polarity);
  write_truncated(out, value % divisor, divisor);
}

inline uint32_t read_golomb(BitReader& in, uint32_t divisor, Polarity polarity = Polarity::kZeros) {
  const uint64_t quotient = read_unary(in, polarity);
  const uint64_t value = quotient * divisor + read_truncated(in, divisor);
  if (quotient > UINT32_MAX || value > UINT32_MAX) [[unlikely]] {
    throw Error(ErrorKind::kDamaged, "a Golomb code exceeds 32 bits");
  }
  return static_cast<uint32_t>(value);
}

/// The optimal divisor for a geometric source of this mean. With the source's ratio
/// t = mean / (1 + mean), it is the m for which t^m + t^(m+1) <= 1 < t^(m-1) + t^m.
MOCHI_API uint32_t golomb_divisor_for_mean(double mean);

}  // namespace mochi::codes
