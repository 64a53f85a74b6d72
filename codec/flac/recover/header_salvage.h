#pragma once

#include "flac/syntax/stream_header.h"

namespace mochi::flac {

enum class Salvage : uint8_t {
  kNothing,  ///< There is neither a header nor a frame.
  kSound,    ///< The header needed none.
  kRebuilt,
};

/// Reads a header that may be damaged, or be missing, reporting to StreamContext::on_damage. It
/// keeps every block that is sound and ends at the first frame, or at the damage before that.
Salvage salvage_header(Input& input, StreamHeader& header, StreamContext& context);

}  // namespace mochi::flac
