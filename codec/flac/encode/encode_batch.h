#pragma once

#include <vector>

#include "audio/pcm.h"
#include "base/buffer.h"
#include "flac/decode/decode_batch.h"
#include "flac/encode/settings.h"

namespace mochi::flac {

/// Consecutive blocks to encode: a unit of parallel work.
struct EncodeBatch {
  const AudioFormat* format;
  const Settings* settings;
  uint64_t first_sample;
  Pcm pcm;

  Buffer<uint8_t> bytes{};
  std::vector<FrameSpan> frames{};

  void run();
};

}  // namespace mochi::flac
