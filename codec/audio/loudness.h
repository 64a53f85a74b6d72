// Loudness by EBU R 128. extras/loudness measures it.
#pragma once

#include <memory>
#include <optional>
#include <span>

#include "audio/pcm.h"
#include "mochi/audio.h"

namespace mochi {

struct Loudness {
  /// Integrated over the audio. There is none for silence, or for less than 400 ms.
  std::optional<double> lufs;
  double peak = 0;  ///< The largest sample, where full scale is 1.
};

class LoudnessMeter {
 public:
  virtual ~LoudnessMeter() = default;

  virtual void add(const Pcm& pcm) = 0;
  /// Frees all but the measurements, of which an album may hold thousands.
  virtual void finish() = 0;
};

/// Throws kUnsupported for a rate or a number of channels that cannot be measured.
std::unique_ptr<LoudnessMeter> make_loudness_meter(const AudioFormat& format);

/// Of finished meters from `make_loudness_meter`, as if their audio were one piece.
Loudness loudness_of(std::span<const LoudnessMeter* const> meters);

}  // namespace mochi
