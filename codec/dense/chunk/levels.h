#pragma once

#include <cstddef>

#include "dense/chunk/chunk.h"
#include "mochi/audio.h"

namespace mochi::dense {

/// Throws kUsage outside 0 to 8.
const Level& find_level(int number);

size_t chunk_frames_for(const Level& level, const AudioFormat& format);

}  // namespace mochi::dense
