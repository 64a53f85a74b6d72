// Rice decoding for 128-bit vectors. SSE4 and WebAssembly can neither count leading zeros nor shift
// each lane by its own amount, and with four lanes NEON gains little by it. So the codes are parsed
// in scalar registers, a few from each lane in turn: the lanes do not wait for each other, and the
// CPU overlaps them.
#pragma once

#include <algorithm>
#include <bit>

#include "kernels/lanes.h"
#include "kernels/vector.h"
#include "mochi/codes/byte_order.h"
#include "mochi/codes/signed.h"

namespace mochi::kernels {

MOCHI_VECTOR_BEGIN
namespace {

/// What an 8-byte load holds for certain, from any bit of its first byte on.
constexpr uint32_t kLoadedBits = 57;

/// Codes that overran their load are read again, the slow way. They are left folded like the rest.
HWY_NOINLINE void reread_folded(RiceLanes& lanes, size_t lane, std::span<Row> rows) {
  read_rice_lane(lanes, lane, rows);
  for (Row& row : rows) row[lane] = static_cast<int32_t>(codes::fold(row[lane]));
}

/// Fills kCodes rows with folded values, from one load for each lane.
template <size_t kCodes>
HWY_INLINE void read_folded(RiceLanes& lanes, Row* rows) {
  const uint8_t* const bytes = lanes.bytes;
  const uint32_t end = lanes.end;
  for (size_t lane = 0; lane < kLaneCount; ++lane) {
    const uint32_t position = lanes.position[lane];
    const uint32_t parameter = lanes.parameter[lane];
    const uint32_t step = 1U << parameter;
    uint64_t window = codes::load_unsigned(bytes + position / 8, 8, codes::ByteOrder::kBig)
                      << position % 8;
    uint32_t used = 64 * kCodes;
#pragma GCC unroll 8
    for (size_t i = 0; i < kCodes; ++i) {
      const uint32_t stop = 63 ^ __builtin_clzll(window | 1);
      const uint32_t after = stop - parameter;  // 64 less the code's width.
      // The code's own bits are the stop bit, worth one quotient, and the remainder.
      rows[i][lane] =
          static_cast<int32_t>(static_cast<uint32_t>(window >> after % 64) + (62 - stop) * step);
      window <<= -after % 64;
      used -= after;
    }
    if (HWY_LIKELY(used <= kLoadedBits)) {
      lanes.position[lane] = std::min(position + used, end);
    } else {
      reread_folded(lanes, lane, {rows, kCodes});
    }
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
[[maybe_unused]] void read_rice_interleaved(RiceLanes& lanes, std::span<Row> rows) {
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
