// Rice decoding for 128-bit vectors. SSE4 and WebAssembly can neither count leading zeros nor shift
// each lane by its own amount, and with four lanes NEON gains little by it. So the codes are parsed
// in scalar registers, a few from each lane in turn: the lanes do not wait for each other, and the
// CPU overlaps them.
#pragma once

#include <algorithm>
#include <array>
#include <bit>

#include "kernels/lanes/lanes.h"
#include "kernels/vector.h"
#include "mochi/codes/byte_order.h"
#include "mochi/codes/signed.h"

namespace mochi::kernels {

MOCHI_VECTOR_BEGIN
namespace {

/// What an 8-byte load holds for certain, from any bit of its first byte on.
inline constexpr uint32_t kLoadedBits = 57;

/// The place in a word of its highest one, by its top kUnaryBits bits. Without LZCNT, x86 finds
/// that in microcode, more slowly than this. No one at all gives 0, which makes the code overrun
/// its load.
inline constexpr int kUnaryBits = 12;
inline constexpr auto kStopPlaces = [] {
  std::array<uint8_t, 1 << kUnaryBits> places{};
  for (uint32_t top = 1; top < places.size(); ++top) {
    places[top] = static_cast<uint8_t>(63 - kUnaryBits + std::bit_width(top));
  }
  return places;
}();

/// Codes that overran their load are read again, the slow way. They are left folded like the rest.
HWY_NOINLINE inline void reread_folded(RiceLanes& lanes, size_t lane, std::span<Row> rows) {
  read_rice_lane(lanes, lane, rows);
  for (Row& row : rows) row[lane] = static_cast<int32_t>(codes::fold(row[lane]));
}

/// One lane, between two loads.
class RiceWord {
 public:
  HWY_INLINE RiceWord(const RiceLanes& lanes, size_t lane) : parameter_(lanes.parameter[lane]) {
    const uint32_t position = lanes.position[lane];
    window_ = codes::load_unsigned(lanes.bytes + position / 8, 8, codes::ByteOrder::kBig)
              << position % 8;
  }

  HWY_INLINE int32_t read_folded() {
    const uint32_t stop =
        kStopPlaces[window_ >> (64 - kUnaryBits)];  // The place of the highest one.
    const uint32_t after = stop - parameter_;       // 64 less the code's width.
    // The code's own bits are the stop bit, worth one quotient, and the remainder.
    const uint32_t folded =
        static_cast<uint32_t>(window_ >> after % 64) + ((62 - stop) << parameter_);
    window_ <<= -after % 64;
    used_ += 64 - after;
    return static_cast<int32_t>(folded);
  }

  /// Beyond kLoadedBits, what was read is senseless.
  uint32_t used() const { return used_; }

 private:
  uint64_t window_;
  uint32_t parameter_;
  uint32_t used_ = 0;
};

HWY_INLINE void advance(RiceLanes& lanes, size_t lane, uint32_t used, std::span<Row> rows) {
  if (HWY_LIKELY(used <= kLoadedBits)) {
    lanes.position[lane] = std::min(lanes.position[lane] + used, lanes.end);
  } else {
    reread_folded(lanes, lane, rows);
  }
}

/// Fills kCodes rows with folded values, from one load for each lane. Each code waits for the one
/// before, so two lanes take turns: as many as x86 has registers for.
template <size_t kCodes>
HWY_INLINE void read_folded(RiceLanes& lanes, Row* rows) {
  for (size_t lane = 0; lane < kLaneCount; lane += 2) {
    RiceWord even(lanes, lane);
    RiceWord odd(lanes, lane + 1);
#pragma GCC unroll 8
    for (size_t i = 0; i < kCodes; ++i) {
      rows[i][lane] = even.read_folded();
      rows[i][lane + 1] = odd.read_folded();
    }
    advance(lanes, lane, even.used(), {rows, kCodes});
    advance(lanes, lane + 1, odd.used(), {rows, kCodes});
  }
}

/// Reads kCodes rows at a time, or fewer where the codes are too long or the rows too few.
template <size_t kCodes>
void read_folded_rows(RiceLanes& lanes, std::span<Row> rows, size_t codes_per_load) {
  if (kCodes == 1 || codes_per_load >= kCodes) {
    for (; rows.size() >= kCodes; rows = rows.subspan(kCodes)) {
      read_folded<kCodes>(lanes, rows.data());
    }
  }
  if constexpr (kCodes > 1) read_folded_rows<kCodes - 1>(lanes, rows, codes_per_load);
}

/// A `read_rice` kernel.
[[maybe_unused]] inline void read_rice_interleaved(RiceLanes& lanes, std::span<Row> rows) {
  // Up to this parameter, no code that fits a load has a value beyond 32 bits.
  constexpr uint32_t kHighestParameter = 32 - std::bit_width(kLoadedBits);
  const uint32_t highest = std::ranges::max(lanes.parameter);
  if (highest > kHighestParameter) return lane_kernels<Tier::kScalar>().read_rice(lanes, rows);
  // A code takes up to 3 bits more than its parameter on average.
  read_folded_rows<4>(lanes, rows, kLoadedBits / (highest + 3));

  const hn::ScalableTag<int32_t> ints;
  const hn::ScalableTag<uint32_t> words;
  for (Row& row : rows) {
    for (size_t lane = 0; lane < kLaneCount; lane += kLanes<int32_t>) {
      const auto folded = hn::Load(ints, &row[lane]);
      const auto half = hn::BitCast(ints, hn::ShiftRight<1>(hn::BitCast(words, folded)));
      hn::Store(hn::Xor(half, hn::Neg(hn::And(folded, hn::Set(ints, 1)))), ints, &row[lane]);
    }
  }
}

}  // namespace
MOCHI_VECTOR_END

}  // namespace mochi::kernels
