#pragma once

#include <cstdint>

#include "base/bytes.h"
#include "mochi/audio.h"

namespace mochi::flac {

/// The one block size for a stream that starts with `pcm`: `usual`, or for audio that is like
/// speech a half or a quarter of that. `pcm` needs Buffer's slack.
uint32_t suitable_block_size(ByteView pcm, const AudioFormat& format, uint32_t usual);

}  // namespace mochi::flac
