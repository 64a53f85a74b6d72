#pragma once

#include <vector>

#include "flac/frame_batch.h"
#include "flac/settings.h"
#include "stream/pcm.h"

namespace mochi::flac {

/// Consecutive blocks to encode: a unit of parallel work.
struct BlockBatch {
  const AudioFormat* format;
  const Settings* settings;
  uint64_t first_sample;
  Pcm pcm;

  Bytes bytes{};
  std::vector<FrameSpan> frames{};

  void run();
};

}  // namespace mochi::flac
