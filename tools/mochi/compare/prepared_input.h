#pragma once

#include <optional>
#include <string>

#include "audio/audio_stream.h"
#include "inputs/inputs.h"

namespace mochi::cli {

/// An input in the form that every codec gets it: a file of the WAV or AIFF family as it is, and
/// anything else as the WAV file that `mochi decode --plain` would write.
struct PreparedInput {
  fs::path path;
  std::string extension;
  AudioFormat format;
  uint64_t bytes = 0;
  uint64_t samples = 0;  ///< Of all channels.
};

/// Reads the whole input, so that damage is not blamed on a codec. An input that needs converting
/// is written to `folder`, replacing the previous one. Gives nothing for an item that is passed
/// over.
std::optional<PreparedInput> prepare_input(const Item& item, const fs::path& folder,
                                           StreamContext& context);

}  // namespace mochi::cli
