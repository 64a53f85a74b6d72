// Formats and samples, between C and C++.
#pragma once

#include "api/c/status.h"
#include "mochi/audio.h"
#include "mochi/samples.h"

namespace mochi::c_api {

inline AudioFormat from_c(const mochi_format* format) {
  const auto [rate, channels, bits, type, has_mask, mask] = *given(format);
  return {rate, channels, bits, static_cast<SampleType>(type),
          has_mask != 0 ? std::optional(mask) : std::nullopt};
}

inline mochi_format to_c(const AudioFormat& format) {
  return {.rate = format.rate,
          .channels = format.channels,
          .bits = format.bits,
          .type = static_cast<uint8_t>(format.type),
          .has_channel_mask = format.channel_mask ? 1u : 0u,
          .channel_mask = format.channel_mask.value_or(0)};
}

/// As Samples or ConstSamples.
template <class Result>
Result from_c(const mochi_samples* samples) {
  const auto [data, type, frames, channel_stride] = *given(samples);
  switch (type) {
    case MOCHI_INT16: return {static_cast<int16_t*>(data), frames, channel_stride};
    case MOCHI_INT32: return {static_cast<int32_t*>(data), frames, channel_stride};
    case MOCHI_FLOAT32: return {static_cast<float*>(data), frames, channel_stride};
    case MOCHI_FLOAT64: return {static_cast<double*>(data), frames, channel_stride};
    default: throw Error(ErrorKind::kUsage, "the type of number is unknown");
  }
}

}  // namespace mochi::c_api
