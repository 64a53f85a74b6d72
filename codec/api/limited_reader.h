#pragma once

#include <memory>

#include "audio/audio_stream.h"

namespace mochi {

/// Refuses audio of more than `most_bytes`: at once if it states such a length, and otherwise on
/// getting there.
std::unique_ptr<AudioReader> limit_length(std::unique_ptr<AudioReader> reader, uint64_t most_bytes);

}  // namespace mochi
