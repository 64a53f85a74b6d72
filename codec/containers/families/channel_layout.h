// Core Audio's channel layout, which is `chan` in CAF and `CHAN` in AIFF, as a channel mask.
#pragma once

#include <optional>
#include <string_view>

#include "containers/families/family.h"

namespace mochi::containers {

constexpr std::string_view channel_layout_id(const Dialect& dialect) {
  return dialect.has_form ? "CHAN" : "chan";
}

/// A file's mask as AudioFormat::channel_mask wants it: nothing if it is the default.
std::optional<uint32_t> unusual_mask(std::optional<uint32_t> mask, uint32_t channels);

/// Returns the layout as a value for AudioFormat::channel_mask. A mask can name speakers in one
/// order only, so any other order gives 0, meaning no speakers, and adds to `guesses`.
std::optional<uint32_t> read_channel_layout(ByteView body, uint32_t channels, Guesses& guesses);

/// Appends a whole chunk, or nothing for plain mono and stereo.
void append_channel_layout(Bytes& to, const AudioFormat& format, const Dialect& dialect);

}  // namespace mochi::containers
