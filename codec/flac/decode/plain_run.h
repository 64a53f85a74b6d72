// Telling where frames end without parsing them, which is some twenty times as fast.
#pragma once

#include <optional>
#include <vector>

#include "base/input.h"
#include "flac/decode/decode_batch.h"
#include "flac/decode/timeline.h"

namespace mochi::flac {

struct FrameEnd {
  size_t offset;
  std::optional<FrameHeader> next;  ///< None at the end of the input.
};

/// Where the frame at `start` in `bytes` seems to end: at the first place where its CRC holds and a
/// header follows, or where the bytes end. It looks no further than a plausible frame reaches.
std::optional<FrameEnd> find_frame_end(ByteView bytes, size_t start, const FrameHeader& header,
                                       const AudioFormat& format);

/// The frames from the input's position on, which stays, as long as they are plain: each continues
/// the timeline, and seems to end where its CRC holds and the next header follows on, or the input
/// ends. Stops once they hold `wanted_samples` of one channel, or make a full batch.
std::vector<FrameSpan> find_plain_run(Input& input, const AudioFormat& format,
                                      const Timeline& timeline, uint64_t wanted_samples);

}  // namespace mochi::flac
