// Core Audio's channel layout, which is `chan` in CAF and `CHAN` in AIFF, as a channel mask.
#pragma once

#include <optional>
#include <string_view>

#include "containers/families/family.h"

namespace mochi::containers {

constexpr std::string_view channel_layout_id(const Dialect& dialect) {
  return dialect.has_form ? "CHAN" : "chan";
}

/// A mask that a file states, as AudioFormat has it.
std::optional<uint32_t> unusual_mask(std::optional<uint32_t> mask, uint32_t channels);

/// As AudioFormat has it. A mask can only name speakers in its own order, so any other layout gives
/// 0, which claims no speakers, and a guess.
std::optional<uint32_t> read_channel_layout(ByteView body, uint32_t channels, Guesses& guesses);

/// Appends a whole chunk, or nothing for plain mono and stereo.
void append_channel_layout(Bytes& to, const AudioFormat& format, const Dialect& dialect);

}  // namespace mochi::containers
