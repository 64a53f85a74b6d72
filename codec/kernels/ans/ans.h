// The residual code of .mochi's stored method: tabled ANS, with the table chosen for each pair of
// values from the recent magnitudes. docs/format-stored.md defines it.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>

#include "kernels/tier.h"

namespace mochi::kernels {

/// Each value waits for the one before it, so a channel is cut into lanes that take turns.
inline constexpr size_t kAnsLanes = 4;
inline constexpr int kAnsStateBits = 10;
inline constexpr uint32_t kAnsStates = 1 << kAnsStateBits;
inline constexpr size_t kMaxAnsSymbols = 64;
/// The order of the exponential Golomb code that follows an escape.
inline constexpr int kAnsEscapeOrder = 3;
/// No value takes more: a state, an escape and raw bits.
inline constexpr size_t kMaxAnsValueBytes = 13;

/// The running means of a lane have this many bits below the unit.
inline constexpr int kScaleFraction = 16;
/// The sum of both means has at least this bit set, and a context for each quarter octave above.
inline constexpr int kLeastScaleBit = 10;
inline constexpr size_t kAnsContexts = 4 * (32 + kScaleFraction + 1 - kLeastScaleBit);

/// Contexts for means below 8, which have no raw bits. All louder ones share four more tables.
inline constexpr size_t kWholeAnsTables = 40;
inline constexpr size_t kAnsTables = kWholeAnsTables + 4;

constexpr size_t table_of_context(size_t context) {
  return std::min(context, kWholeAnsTables + context % 4);
}

/// The symbol is the folded value without this many low bits.
constexpr size_t raw_bits_of_context(size_t context) {
  return context < kWholeAnsTables ? 0 : (context - kWholeAnsTables) / 4 + 1;
}

struct AnsTable {
  /// Is added to the escape's widths, in both directions. No word holds so many bits, so the one
  /// test for running out of them also finds escapes.
  static constexpr uint8_t kEscapeMark = 128;

  /// For decoding: the next state is `base` plus `width` bits from the stream.
  struct Slot {
    uint16_t base;
    uint8_t width;
    uint8_t symbol;
  };
  /// For encoding, where states run from kAnsStates to twice that.
  struct Symbol {
    uint32_t width_bias;  ///< (state + this) >> 16 bits go out.
    int32_t first;        ///< This plus the bits that remain indexes `states`.
  };

  std::array<Slot, kAnsStates> slots;
  std::array<uint16_t, kAnsStates> states;
  std::array<Symbol, kMaxAnsSymbols> symbols;  ///< Those above the escape repeat it.
  uint32_t escape;  ///< The last symbol, which stands for itself and all above.
};

struct AnsModel {
  std::array<AnsTable, kAnsTables> tables;
  // By context, which is quicker than working them out.
  std::array<const AnsTable*, kAnsContexts> table_of;
  std::array<uint8_t, kAnsContexts> raw_bits_of;
};

/// How the two running means start and move.
struct ScaleRule {
  int fast_rate;  ///< A mean moves by 2^-rate of the way to that of each pair.
  int slow_rate;
  std::array<uint64_t, kAnsLanes> starts;
};

/// A row's residuals to decode.
struct AnsStream {
  std::span<const uint8_t> bytes;  ///< The stream and whatever follows it, with Buffer's slack.
  size_t pairs;
  ScaleRule rule;
  const AnsModel* model;
  int32_t* residuals;  ///< Laid out as `values` are below, and not folded.
  /// The result: how many bytes were the stream's, or nothing if they are invalid.
  std::optional<size_t> size{};
};

/// So many streams at once fill vectors, and hide the time that a look-up in a table takes.
inline constexpr size_t kAnsBatch = 4;

/// `values` holds one lane after another, each of `pairs` pairs.
struct AnsKernels {
  /// Gives the context of each pair of folded values, in the order of the stream. Needs Buffer's
  /// slack after the values.
  void (*find_contexts)(const uint32_t* values, size_t pairs, const ScaleRule& rule,
                        uint8_t* contexts);
  /// Writes backwards from `end`, and returns the first byte. It spoils 8 bytes before that, and
  /// needs the slack too.
  uint8_t* (*encode)(const uint32_t* values, size_t pairs, const uint8_t* contexts,
                     const AnsModel& model, uint8_t* end);
  void (*decode)(std::span<AnsStream> streams);
};

template <Tier>
AnsKernels ans_kernels();

}  // namespace mochi::kernels
