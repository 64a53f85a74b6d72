// The ANS loops are scalar on every tier. Inlined into a tier's functions they get its bit
// instructions, which is all that the vector version adds to them.
#pragma once

#include <algorithm>
#include <bit>

#include "kernels/ans.h"
#include "mochi/codes/byte_order.h"

namespace mochi::kernels::ans {

/// A lane's fast and slow running means of its values.
class Scale {
 public:
  Scale() = default;
  explicit Scale(uint64_t start) : fast_(start), slow_(start) {}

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

/// Writes fields last to first, so that they read forwards, most significant bit first.
class BackwardWriter {
 public:
  explicit BackwardWriter(uint8_t* end) : end_(end) {}

  /// `value` fits `width`, which is at most 56.
  [[gnu::always_inline]] void prepend(uint64_t value, unsigned width) {
    pending_ |= value << count_;
    count_ += width;
    codes::store(end_ - 8, pending_, 8, codes::ByteOrder::kBig);
    end_ -= count_ / 8;
    pending_ >>= count_ & ~7u;
    count_ %= 8;
  }

  /// Marks the start with a one, after zeros from the start of its byte.
  [[gnu::always_inline]] uint8_t* finish() {
    prepend(1, 8 - count_);
    return end_;
  }

 private:
  uint8_t* end_;
  uint64_t pending_ = 0;
  unsigned count_ = 0;
};

/// At least 57 bits from `position` on, at the top of the word.
[[gnu::always_inline]] inline uint64_t bits_at(const uint8_t* bytes, size_t position) {
  return codes::load_unsigned(bytes + position / 8, 8, codes::ByteOrder::kBig) << position % 8;
}

/// The next `width` bits, from 0 to 57. Shifting by 1 and then by 63 - width allows the 0.
[[gnu::always_inline]] inline uint64_t take(const uint8_t* bytes, size_t& position, size_t width) {
  const uint64_t field = bits_at(bytes, position) >> 1 >> (~width % 64);
  position += width;
  return field;
}

[[gnu::always_inline]] inline uint64_t low_bits(uint64_t value, size_t width) {
  return value & ((uint64_t{1} << width) - 1);
}

[[gnu::always_inline]] inline void find_contexts(const uint32_t* values, size_t pairs,
                                                 const ScaleRule& rule, uint8_t* contexts) {
  const int fast_rate = rule.fast_rate;
  const int slow_rate = rule.slow_rate;
  for (size_t lane = 0; lane < kAnsLanes; ++lane) {
    Scale scale(rule.starts[lane]);
    for (size_t i = 0; i < pairs; ++i, values += 2) {
      contexts[i * kAnsLanes + lane] = static_cast<uint8_t>(scale.context());
      scale.learn(uint64_t{values[0]} + values[1], fast_rate, slow_rate);
    }
  }
}

[[gnu::always_inline]] inline void encode_value(uint32_t value, AnsContext context, uint32_t& state,
                                                BackwardWriter& out) {
  const AnsTable& table = *context.table;
  uint32_t symbol = value >> context.raw_bits;
  if (symbol >= table.escape) [[unlikely]] {
    const uint64_t raised = uint64_t{symbol - table.escape} + (1 << kAnsEscapeOrder);
    const auto width = static_cast<unsigned>(std::bit_width(raised));
    out.prepend(raised, width);
    out.prepend(0, width - 1 - kAnsEscapeOrder);
    symbol = table.escape;
  }
  const AnsTable::Symbol entry = table.symbols[symbol];
  const uint32_t width = (state + entry.width_bias) >> 16;
  out.prepend(low_bits(state, width) << context.raw_bits | low_bits(value, context.raw_bits),
              width + context.raw_bits);
  state = table.states[entry.first + (state >> width)];
}

[[gnu::always_inline]] inline uint8_t* encode(const uint32_t* values, size_t pairs,
                                              const uint8_t* contexts, const AnsContext* model,
                                              uint8_t* end) {
  BackwardWriter out(end);
  std::array<uint32_t, kAnsLanes> states;
  states.fill(kAnsStates);
  for (size_t i = pairs; i-- > 0;) {
#pragma GCC unroll 8
    for (size_t turn = 1; turn <= 2 * kAnsLanes; ++turn) {
      const size_t lane = (2 * kAnsLanes - turn) % kAnsLanes;
      const size_t half = (2 * kAnsLanes - turn) / kAnsLanes;
      encode_value(values[2 * (lane * pairs + i) + half], model[contexts[i * kAnsLanes + lane]],
                   states[lane], out);
    }
  }
  uint64_t first_states = 0;
  for (const uint32_t state : states) {
    first_states = first_states << kAnsStateBits | (state - kAnsStates);
  }
  out.prepend(first_states, kAnsLanes * kAnsStateBits);
  return out.finish();
}

/// An escape that is too long sets `invalid`.
[[gnu::always_inline]] inline uint32_t decode_value(const uint8_t* bytes, size_t& position,
                                                    const AnsContext& context, size_t& state,
                                                    bool& invalid) {
  const AnsTable::Slot& slot = context.table->slots[state];
  const uint64_t fields = take(bytes, position, slot.width + context.raw_bits);
  state = slot.base + (fields >> context.raw_bits);
  uint64_t symbol = slot.symbol;
  if (symbol == AnsTable::kEscapeMark) [[unlikely]] {
    constexpr int kMostZeros = 32 - kAnsEscapeOrder;
    const int found = std::countl_zero(bits_at(bytes, position));
    const int zeros = std::min(found, kMostZeros);
    invalid |= found > kMostZeros;
    position += zeros;
    symbol = take(bytes, position, zeros + 1 + kAnsEscapeOrder) - (1 << kAnsEscapeOrder) +
             context.table->escape;
  }
  return static_cast<uint32_t>(symbol << context.raw_bits | low_bits(fields, context.raw_bits));
}

[[gnu::always_inline]] inline std::optional<size_t> decode(std::span<const uint8_t> stream,
                                                           size_t pairs, const ScaleRule& rule,
                                                           const AnsContext* model,
                                                           uint32_t* values) {
  if (stream.empty() || stream[0] == 0) return std::nullopt;
  const uint8_t* const bytes = stream.data();
  const int fast_rate = rule.fast_rate;
  const int slow_rate = rule.slow_rate;
  size_t position = std::countl_zero(stream[0]) + 1;
  std::array<size_t, kAnsLanes> states;
  std::array<Scale, kAnsLanes> scales;
#pragma GCC unroll 4
  for (size_t lane = 0; lane < kAnsLanes; ++lane) {
    states[lane] = take(bytes, position, kAnsStateBits);
    scales[lane] = Scale(rule.starts[lane]);
  }

  bool invalid = false;
  for (const uint32_t* end = values + 2 * pairs; values < end; values += 2) {
    if (position > 8 * stream.size()) return std::nullopt;
    std::array<const AnsContext*, kAnsLanes> contexts;
#pragma GCC unroll 4
    for (size_t lane = 0; lane < kAnsLanes; ++lane) {
      contexts[lane] = &model[scales[lane].context()];
      values[2 * lane * pairs] =
          decode_value(bytes, position, *contexts[lane], states[lane], invalid);
    }
#pragma GCC unroll 4
    for (size_t lane = 0; lane < kAnsLanes; ++lane) {
      uint32_t* const pair = values + 2 * lane * pairs;
      pair[1] = decode_value(bytes, position, *contexts[lane], states[lane], invalid);
      scales[lane].learn(uint64_t{pair[0]} + pair[1], fast_rate, slow_rate);
    }
  }
  const bool all_spent = (states[0] | states[1] | states[2] | states[3]) == 0;
  if (invalid || !all_spent || position % 8 != 0 || position > 8 * stream.size()) {
    return std::nullopt;
  }
  return position / 8;
}

}  // namespace mochi::kernels::ans
