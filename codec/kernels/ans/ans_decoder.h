#pragma once

#include <algorithm>
#include <array>
#include <bit>

#include "kernels/ans/ans_loops.h"
#include "mochi/codes/byte_order.h"
#include "mochi/codes/signed.h"

namespace mochi::kernels::ans {

/// Reads fields from a word, which the caller refills after every few of them.
class ForwardReader {
 public:
  ForwardReader(const uint8_t* bytes, size_t position)
      : word_start_(bytes + position / 8), left_(64 - position % 8) {
    refill();
  }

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

  [[gnu::always_inline]] size_t position_from(const uint8_t* start) const {
    return 8 * (word_start_ - start) + 64 - left_;
  }

 private:
  const uint8_t* word_start_;
  uint64_t word_ = 0;
  size_t left_;
};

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
  const AnsTable::Slot& slot = model.table_of[context]->slots[state];
  const size_t raw_bits = model.raw_bits_of[context];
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

/// How far the decoding of a stream has come.
struct Progress {
  size_t pairs_done = 0;
  size_t position = 0;  ///< In bits.
  std::array<size_t, kAnsLanes> states{};
  std::array<Scale, kAnsLanes> scales{};
  bool invalid = false;
};

[[gnu::always_inline]] inline Progress start_decoding(const AnsStream& stream) {
  if (stream.bytes.empty() || stream.bytes[0] == 0) return {.invalid = true};
  Progress progress;
  ForwardReader in(stream.bytes.data(), std::countl_zero(stream.bytes[0]) + 1);
  for (size_t lane = 0; lane < kAnsLanes; ++lane) {
    progress.states[lane] = in.take(kAnsStateBits);
    progress.scales[lane] = Scale(stream.rule.starts[lane]);
  }
  progress.position = in.position_from(stream.bytes.data());
  progress.invalid = progress.position > 8 * stream.bytes.size();
  return progress;
}

/// Decodes the next `count` pairs of each lane.
[[gnu::always_inline]] inline void decode_pairs(const AnsStream& stream, size_t count,
                                                Progress& progress) {
  if (progress.invalid) return;
  const auto [bytes, pairs, rule, model, residuals, size] = stream;
  auto [pairs_done, position, states, scales, invalid] = progress;
  ForwardReader in(bytes.data(), position);
  auto* const first = reinterpret_cast<uint32_t*>(residuals + 2 * pairs_done);
  for (uint32_t* values = first; values < first + 2 * count; values += 2) {
    if (in.position_from(bytes.data()) > 8 * bytes.size()) break;
    std::array<size_t, kAnsLanes> contexts;
    in.refill();
#pragma GCC unroll 4
    for (size_t lane = 0; lane < kAnsLanes; ++lane) {
      contexts[lane] = scales[lane].context();
      values[2 * lane * pairs] = decode_value(in, *model, contexts[lane], states[lane], invalid);
    }
    in.refill();
#pragma GCC unroll 4
    for (size_t lane = 0; lane < kAnsLanes; ++lane) {
      uint32_t* const pair = values + 2 * lane * pairs;
      pair[1] = decode_value(in, *model, opaque(contexts[lane]), states[lane], invalid);
      scales[lane].learn(uint64_t{pair[0]} + pair[1], rule.fast_rate, rule.slow_rate);
    }
  }
  position = in.position_from(bytes.data());
  progress = {pairs_done + count, position, states, scales, invalid || position > 8 * bytes.size()};
  for (size_t lane = 0; lane < kAnsLanes; ++lane) {
    uint32_t* const values = first + 2 * lane * pairs;
    for (size_t i = 0; i < 2 * count; ++i) values[i] = codes::unfold(values[i]);
  }
}

/// Decodes the rest of the stream, and sets its size.
[[gnu::always_inline]] inline void finish_decoding(AnsStream& stream, Progress progress) {
  decode_pairs(stream, stream.pairs - progress.pairs_done, progress);
  const bool all_spent = progress.states == std::array<size_t, kAnsLanes>{};
  const bool valid = !progress.invalid && all_spent && progress.position % 8 == 0;
  stream.size = valid ? std::optional(progress.position / 8) : std::nullopt;
}

}  // namespace mochi::kernels::ans
