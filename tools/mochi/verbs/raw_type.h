#pragma once

#include <optional>
#include <string>

#include "audio/envelope.h"
#include "mochi/audio.h"

namespace mochi::cli {

/// A way of storing raw samples, named as ffmpeg and sox users know it: s16le, u8, f32be, alaw.
struct RawType {
  explicit RawType(const std::string& name);

  SampleType type = SampleType::kInteger;
  uint8_t bits = 8;
  SampleLayout layout;
};

}  // namespace mochi::cli
