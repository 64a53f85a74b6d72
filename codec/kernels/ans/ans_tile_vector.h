// Encoding in passes over a tile of values. In one loop, ans::encode runs out of registers. Here
// only the states' chain and the writing are scalar, and vectors do all that lies before and
// between.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstring>

#include "kernels/ans/ans_encoder.h"
#include "kernels/vector.h"

namespace mochi::kernels {

MOCHI_VECTOR_BEGIN
namespace {

/// All of its arrays are in the order of the stream.
class AnsEncoderTile {
 public:
  static constexpr size_t kMostPairs = 64;

  /// Takes `count` pairs from each lane. The lanes of `values` are `stride` apart.
  HWY_INLINE void load(const uint32_t* values, size_t stride, const uint8_t* contexts,
                       size_t count) {
    size_ = 2 * kAnsLanes * count;
    for (size_t i = 0; i < 2 * count; i += kIntStep) {
      const uint32_t* const at = values + i;
      hn::StoreInterleaved4(hn::LoadU(kWords, at), hn::LoadU(kWords, at + stride),
                            hn::LoadU(kWords, at + 2 * stride), hn::LoadU(kWords, at + 3 * stride),
                            kWords, values_ + i * kAnsLanes);
    }
    for (size_t i = 0; i < count; ++i) {
      uint32_t of_lanes = 0;
      std::memcpy(&of_lanes, contexts + i * kAnsLanes, kAnsLanes);
      const uint64_t twice = uint64_t{of_lanes} << 32 | of_lanes;
      std::memcpy(contexts_ + 2 * i * kAnsLanes, &twice, sizeof twice);
    }
    for (size_t i = 0; i < size_; i += kIntStep) {
      const Words symbols = hn::Shr(hn::Load(kWords, values_ + i), raw_bits_at(i));
      hn::Store(hn::Min(symbols, hn::Set(kWords, kMaxAnsSymbols - 1)), kWords, symbols_ + i);
    }
  }

  HWY_INLINE void follow_states(const AnsModel& model, ans::States& states) {
    for (size_t first = size_; first > 0; first -= kAnsLanes) {
#pragma GCC unroll 4
      for (size_t lane = 0; lane < kAnsLanes; ++lane) {
        const size_t i = first - kAnsLanes + lane;
        const AnsTable& table = *model.table_of[contexts_[i]];
        const AnsTable::Symbol& entry = table.symbols[symbols_[i]];
        const uint32_t state = states_[i] = states[lane];
        const uint32_t width = widths_[i] = ans::opaque(state + entry.width_bias) >> 16;
        states[lane] = table.states[entry.first + (state >> width % 32)];
      }
    }
  }

  /// Leaves the fields of two neighbours in each of `fields_`.
  HWY_INLINE void join_fields() {
    const Words one = hn::Set(kWords, 1);
    const Longs low_half = hn::Set(kLongs, UINT32_MAX);
    for (size_t i = 0; i < size_; i += kIntStep) {
      const Words raw_bits = raw_bits_at(i);
      const Words widths = hn::Add(hn::Load(kWords, widths_ + i), raw_bits);
      const Words raw =
          hn::And(hn::Load(kWords, values_ + i), hn::Sub(hn::Shl(one, raw_bits), one));
      const Words whole = hn::Or(hn::Shl(hn::Load(kWords, states_ + i), raw_bits), raw);
      const Longs fields = hn::BitCast(kLongs, hn::And(whole, hn::Sub(hn::Shl(one, widths), one)));
      const Longs marked = hn::BitCast(kLongs, hn::Or(widths, mark_if_too_wide(widths)));
      const Longs second_width = hn::ShiftRight<32>(marked);
      hn::Store(
          hn::Or(hn::Shl(hn::And(fields, low_half), second_width), hn::ShiftRight<32>(fields)),
          kLongs, fields_ + i / 2);
      hn::Store(hn::Add(hn::And(marked, low_half), second_width), kLongs, field_widths_ + i / 2);
    }
  }

  HWY_INLINE void write(const AnsModel& model, ans::BackwardWriter& out) const {
    for (size_t i = size_ / 2; i > 0; i -= 2) {
      const uint64_t later = field_widths_[i - 1];
      if (const uint64_t both = later + field_widths_[i - 2]; both <= ans::kWidestField) {
        [[likely]] { out.prepend_flushed(fields_[i - 2] << later | fields_[i - 1], both); }
      } else {
        write_pair(i - 1, model, out);
        write_pair(i - 2, model, out);
      }
    }
  }

 private:
  static constexpr size_t kSize = 2 * kAnsLanes * kMostPairs;

  /// As raw_bits_of_context.
  HWY_INLINE Words raw_bits_at(size_t i) const {
    const hn::Rebind<uint8_t, decltype(kWords)> bytes;
    const Words octaves = hn::ShiftRight<2>(hn::PromoteTo(kWords, hn::LoadU(bytes, contexts_ + i)));
    const Words whole = hn::Set(kWords, kWholeAnsTables / 4 - 1);
    return hn::Sub(hn::Max(octaves, whole), whole);
  }

  /// A field that does not fit its lane goes the way of an escape.
  static HWY_INLINE Words mark_if_too_wide(Words widths) {
    static_assert(AnsTable::kEscapeMark == 32 << 2);
    return hn::ShiftLeft<2>(hn::And(widths, hn::Set(kWords, 32)));
  }

  HWY_INLINE void write_pair(size_t pair, const AnsModel& model, ans::BackwardWriter& out) const {
    if (field_widths_[pair] <= ans::kWidestField) {
      return out.prepend_flushed(fields_[pair], field_widths_[pair]);
    }
#pragma GCC unroll 1
    for (size_t i = 2 * pair + 2; i-- > 2 * pair;) {
      uint32_t state = states_[i];
      ans::encode_value(values_[i], model, contexts_[i], state, out);
    }
    out.flush();
  }

  size_t size_;
  HWY_ALIGN uint32_t values_[kSize];
  HWY_ALIGN uint8_t contexts_[kSize];
  HWY_ALIGN uint32_t symbols_[kSize];
  HWY_ALIGN uint32_t states_[kSize];  // Before each value.
  HWY_ALIGN uint32_t widths_[kSize];  // Of the bits that leave the state.
  HWY_ALIGN uint64_t fields_[kSize / 2];
  HWY_ALIGN uint64_t field_widths_[kSize / 2];
};

inline uint8_t* encode_in_tiles(const uint32_t* values, size_t pairs, const uint8_t* contexts,
                                const AnsModel& model, uint8_t* end) {
  ans::BackwardWriter out(end);
  ans::States states = ans::kLastStates;
  AnsEncoderTile tile;
  for (size_t left = pairs; left > 0;) {
    const size_t count = std::min(left, AnsEncoderTile::kMostPairs);
    left -= count;
    tile.load(values + 2 * left, 2 * pairs, contexts + left * kAnsLanes, count);
    tile.follow_states(model, states);
    tile.join_fields();
    tile.write(model, out);
  }
  return ans::finish_encoding(states, out);
}

}  // namespace
MOCHI_VECTOR_END

}  // namespace mochi::kernels
