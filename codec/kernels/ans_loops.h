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

/// Writes fields last to first, so that they read forwards, most significant bit first. Flushing
/// after every few fields keeps its own test for a full word predictable.
class BackwardWriter {
 public:
  explicit BackwardWriter(uint8_t* end) : end_(end) {}

  /// `value` fits `width`.
  [[gnu::always_inline]] void prepend(uint64_t value, size_t width) {
    if (count_ + width >= 64) [[unlikely]] {
      flush();
    }
    pending_ |= value << count_;
    count_ += width;
  }

  [[gnu::always_inline]] void flush() {
    codes::store(end_ - 8, pending_, 8, codes::ByteOrder::kBig);
    end_ -= count_ / 8;
    pending_ >>= count_ & kWidestField;
    count_ %= 8;
  }

  /// Marks the start with a one, after zeros from the start of its byte.
  [[gnu::always_inline]] uint8_t* finish() {
    prepend(1, 8 - count_ % 8);
    flush();
    return end_;
  }

 private:
  uint8_t* end_;
  uint64_t pending_ = 0;
  size_t count_ = 0;
};

/// Reads fields from a word, which the caller refills after every few of them.
class ForwardReader {
 public:
  explicit ForwardReader(const uint8_t* bytes) : word_start_(bytes) { refill(); }

  /// Leaves more than kWidestField bits in the word.
  [[gnu::always_inline]] void refill() {
    const uint64_t used = 64 - left_;
    word_start_ += used / 8;
    word_ = codes::load_unsigned(word_start_, 8, codes::ByteOrder::kBig);
    left_ = 64 - used % 8;
  }

  [[gnu::always_inline]] bool holds(size_t width) const { return width <= left_; }

  /// The word `holds` them.
  [[gnu::always_inline]] uint64_t take(size_t width) {
    left_ -= width;
    return low_bits(word_ >> left_ % 64, width);
  }

  [[gnu::always_inline]] uint64_t refill_and_take(size_t width) {
    refill();
    return take(width);
  }

  /// Of the next bits, up to kWidestField or a few more.
  [[gnu::always_inline]] int count_zeros() {
    refill();
    return std::countl_zero(word_ << (64 - left_));
  }

  [[gnu::always_inline]] size_t bits_read_from(const uint8_t* start) const {
    return 8 * (word_start_ - start) + 64 - left_;
  }

 private:
  const uint8_t* word_start_;
  uint64_t word_ = 0;
  size_t left_ = 64;
};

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

[[gnu::always_inline]] inline void encode_value(uint64_t value, const AnsModel& model,
                                                size_t context, uint32_t& state,
                                                BackwardWriter& out) {
  const AnsTable& table = *model.tables[context];
  const size_t raw_bits = model.raw_bits[context];
  uint64_t symbol = value >> raw_bits;
  if (symbol >= table.escape) [[unlikely]] {
    const uint64_t raised = symbol - table.escape + (1 << kAnsEscapeOrder);
    const auto width = static_cast<size_t>(std::bit_width(raised));
    out.prepend(raised, width);
    out.prepend(0, width - 1 - kAnsEscapeOrder);
    symbol = table.escape;
  }
  const AnsTable::Symbol entry = table.symbols[symbol];
  const uint32_t width = (state + entry.width_bias) >> 16;
  out.prepend(low_bits(state, width) << raw_bits | low_bits(value, raw_bits), width + raw_bits);
  state = table.states[entry.first + (state >> width)];
}

[[gnu::always_inline]] inline uint8_t* encode(const uint32_t* values, size_t pairs,
                                              const uint8_t* contexts, const AnsModel& model,
                                              uint8_t* end) {
  BackwardWriter out(end);
  std::array<uint32_t, kAnsLanes> states;
  states.fill(kAnsStates);
  for (size_t i = pairs; i-- > 0;) {
    const uint32_t* const pair = values + 2 * i;
#pragma GCC unroll 2
    for (int half = 1; half >= 0; --half) {
      const uint8_t* const step = contexts + opaque(i) * kAnsLanes;
#pragma GCC unroll 4
      for (int lane = kAnsLanes - 1; lane >= 0; --lane) {
        encode_value(pair[2 * pairs * lane + half], model, step[lane], states[lane], out);
      }
      out.flush();
    }
  }
  uint64_t first_states = 0;
  for (const uint32_t state : states) {
    first_states = first_states << kAnsStateBits | (state - kAnsStates);
  }
  out.prepend(first_states, kAnsLanes * kAnsStateBits);
  return out.finish();
}

/// What an escape adds to its symbol. One that is too long sets `invalid`.
[[gnu::always_inline]] inline uint64_t read_excess(ForwardReader& in, bool& invalid) {
  constexpr int kMostZeros = 32 - kAnsEscapeOrder;
  const int found = in.count_zeros();
  const int zeros = std::min(found, kMostZeros);
  invalid |= found > kMostZeros;
  in.take(zeros);
  return in.refill_and_take(zeros + 1 + kAnsEscapeOrder) - (1 << kAnsEscapeOrder);
}

[[gnu::always_inline]] inline uint32_t decode_value(ForwardReader& in, const AnsModel& model,
                                                    size_t context, size_t& state, bool& invalid) {
  const AnsTable::Slot& slot = model.tables[context]->slots[state];
  const size_t raw_bits = model.raw_bits[context];
  uint64_t symbol = slot.symbol;
  uint64_t fields = 0;
  if (in.holds(slot.width + raw_bits)) [[likely]] {
    fields = in.take(slot.width + raw_bits);
  } else {
    fields = in.refill_and_take(slot.width % AnsTable::kEscapeMark + raw_bits);
    if (slot.width >= AnsTable::kEscapeMark) symbol += read_excess(in, invalid);
  }
  state = slot.base + (fields >> raw_bits);
  return static_cast<uint32_t>(symbol << raw_bits | low_bits(fields, raw_bits));
}

[[gnu::always_inline]] inline std::optional<size_t> decode(std::span<const uint8_t> stream,
                                                           size_t pairs, const ScaleRule& rule,
                                                           const AnsModel& model,
                                                           uint32_t* values) {
  if (stream.empty() || stream[0] == 0) return std::nullopt;
  const int fast_rate = rule.fast_rate;
  const int slow_rate = rule.slow_rate;
  ForwardReader in(stream.data());
  in.take(std::countl_zero(stream[0]) + 1);
  std::array<size_t, kAnsLanes> states;
  std::array<Scale, kAnsLanes> scales;
#pragma GCC unroll 4
  for (size_t lane = 0; lane < kAnsLanes; ++lane) {
    states[lane] = in.take(kAnsStateBits);
    scales[lane] = Scale(rule.starts[lane]);
  }

  bool invalid = false;
  for (const uint32_t* end = values + 2 * pairs; values < end; values += 2) {
    if (in.bits_read_from(stream.data()) > 8 * stream.size()) return std::nullopt;
    std::array<size_t, kAnsLanes> contexts;
    in.refill();
#pragma GCC unroll 4
    for (size_t lane = 0; lane < kAnsLanes; ++lane) {
      contexts[lane] = scales[lane].context();
      values[2 * lane * pairs] = decode_value(in, model, contexts[lane], states[lane], invalid);
    }
    in.refill();
#pragma GCC unroll 4
    for (size_t lane = 0; lane < kAnsLanes; ++lane) {
      uint32_t* const pair = values + 2 * lane * pairs;
      pair[1] = decode_value(in, model, opaque(contexts[lane]), states[lane], invalid);
      scales[lane].learn(uint64_t{pair[0]} + pair[1], fast_rate, slow_rate);
    }
  }
  const size_t position = in.bits_read_from(stream.data());
  const bool all_spent = (states[0] | states[1] | states[2] | states[3]) == 0;
  if (invalid || !all_spent || position % 8 != 0 || position > 8 * stream.size()) {
    return std::nullopt;
  }
  return position / 8;
}

}  // namespace mochi::kernels::ans
