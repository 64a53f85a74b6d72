// What every format needs to know about an AudioFormat.
#pragma once

#include "base/bytes.h"
#include "base/limits.h"
#include "mochi/audio.h"

namespace mochi {

/// Checks every field but the rate: FLAC marks data that is not audio by a rate of 0, and raw PCM
/// needs no rate.
constexpr bool has_valid_frames(const AudioFormat& format) {
  if (format.channels == 0 || format.channels > kMaxChannels) return false;
  switch (format.type) {
    case SampleType::kInteger: return format.bits >= 1 && format.bits <= 32;
    case SampleType::kFloat: return format.bits == 32 || format.bits == 64;
    case SampleType::kALaw:
    case SampleType::kMuLaw: return format.bits == 8;
  }
  return false;
}

constexpr bool is_valid_format(const AudioFormat& format) {
  return format.rate > 0 && has_valid_frames(format);
}

/// Whether integers that do not fill their bytes are sign-extended, as they must be.
inline bool samples_fit(ByteView pcm, const AudioFormat& format) {
  if (format.bits % 8 == 0) return true;
  for (size_t i = format.sample_bytes() - 1; i < pcm.size(); i += format.sample_bytes()) {
    if (codes::sign_extend(pcm[i], format.bits % 8) != static_cast<int8_t>(pcm[i])) return false;
  }
  return true;
}

/// How much to move at a time where nothing else decides: it stays in the second-level cache.
constexpr size_t frames_per_piece(const AudioFormat& format) {
  return (size_t{256} << 10) / format.frame_bytes();
}

}  // namespace mochi
