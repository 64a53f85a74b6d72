#pragma once

#include <bit>
#include <cstdint>

#include "mochi/codes/bit_reader.h"
#include "mochi/codes/bit_writer.h"

namespace mochi::codes {

/// Which bit a unary code repeats; the other one ends it. FLAC repeats zeros.
enum class Polarity : uint8_t { kZeros, kOnes };

constexpr uint64_t unary_length(uint64_t value) { return value + 1; }

inline void write_unary(BitWriter& out, uint64_t value, Polarity polarity = Polarity::kZeros) {
  const uint64_t run = polarity == Polarity::kOnes ? ~uint64_t{0} : 0;
  for (; value >= 32; value -= 32) out.write(run, 32);
  out.write(run ^ 1, static_cast<int>(value) + 1);
}

inline uint64_t read_unary(BitReader& in, Polarity polarity = Polarity::kZeros) {
  const uint64_t flip = polarity == Polarity::kOnes ? ~uint64_t{0} : 0;
  for (uint64_t value = 0;; value += BitReader::kPeekBits) {
    const int run = std::countl_zero(in.peek() ^ flip);
    if (run < BitReader::kPeekBits) [[likely]] {
      in.skip(run + 1);
      return value + run;
    }
    in.skip(BitReader::kPeekBits);
  }
}

}  // namespace mochi::codes
