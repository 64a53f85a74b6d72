// Telling where frames end without parsing them, which is some twenty times as fast.
#pragma once

#include <vector>

#include "base/input.h"
#include "flac/decode/decode_batch.h"
#include "flac/decode/timeline.h"

namespace mochi::flac {

/// The frames from the input's position on, which stays, as long as they are plain: each continues
/// the timeline, and seems to end where its CRC holds and the next header follows on, or the input
/// ends. Stops once they hold `wanted_samples` of one channel, or make a full batch.
std::vector<FrameSpan> find_plain_run(Input& input, const AudioFormat& format,
                                      const Timeline& timeline, uint64_t wanted_samples);

}  // namespace mochi::flac
