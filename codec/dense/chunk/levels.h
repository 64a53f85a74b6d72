#pragma once

#include <cstddef>

#include "dense/chunk/chunk.h"
#include "mochi/audio.h"

namespace mochi::dense {

inline constexpr int kMaxLevel = 9;

/// Throws kUsage outside 0 to kMaxLevel.
const Level& find_level(int number);

size_t chunk_frames_for(const Level& level, const AudioFormat& format);

}  // namespace mochi::dense
