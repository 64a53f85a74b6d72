#pragma once

#include <algorithm>
#include <array>
#include <bit>

#include "kernels/ans/ans_loops.h"
#include "mochi/codes/byte_order.h"

namespace mochi::kernels::ans {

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

  /// Needs no test, if the last call flushed too.
  [[gnu::always_inline]] void prepend_flushed(uint64_t value, size_t width) {
    pending_ |= value << count_;
    count_ += width;
    flush();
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

using States = std::array<uint32_t, kAnsLanes>;
inline constexpr States kLastStates = {kAnsStates, kAnsStates, kAnsStates, kAnsStates};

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
  const AnsTable& table = *model.table_of[context];
  const size_t raw_bits = model.raw_bits_of[context];
  uint64_t symbol = value >> raw_bits;
  if (symbol >= table.escape) [[unlikely]] {
    const uint64_t raised = symbol - table.escape + (1 << kAnsEscapeOrder);
    const auto width = static_cast<size_t>(std::bit_width(raised));
    out.prepend(raised, width);
    out.prepend(0, width - 1 - kAnsEscapeOrder);
    symbol = table.escape;
  }
  const AnsTable::Symbol entry = table.symbols[symbol];
  const uint32_t width = ((state + entry.width_bias) >> 16) % AnsTable::kEscapeMark;
  out.prepend(low_bits(state, width) << raw_bits | low_bits(value, raw_bits), width + raw_bits);
  state = table.states[entry.first + (state >> width)];
}

[[gnu::always_inline]] inline uint8_t* finish_encoding(const States& states, BackwardWriter& out) {
  uint64_t first_states = 0;
  for (const uint32_t state : states) {
    first_states = first_states << kAnsStateBits | (state - kAnsStates);
  }
  out.prepend(first_states, kAnsLanes * kAnsStateBits);
  return out.finish();
}

[[gnu::always_inline]] inline uint8_t* encode(const uint32_t* values, size_t pairs,
                                              const uint8_t* contexts, const AnsModel& model,
                                              uint8_t* end) {
  BackwardWriter out(end);
  States states = kLastStates;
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
  return finish_encoding(states, out);
}

}  // namespace mochi::kernels::ans
