#pragma once

#include <optional>
#include <string>

#include "audio/audio_stream.h"

namespace mochi {

/// Reads both to their ends, or says how the audio of `copy` differs from that of `original`.
/// Integers may gain or lose low bits that are zero.
std::optional<std::string> audio_difference(AudioReader& original, AudioReader& copy);

}  // namespace mochi
