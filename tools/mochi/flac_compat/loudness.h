#pragma once

#include <ebur128.h>

#include <memory>
#include <optional>
#include <span>

#include "audio/pcm.h"
#include "mochi/audio.h"

namespace mochi::cli::flac_compat {

struct Loudness {
  /// Integrated, by EBU R 128. There is none for silence, or for less than 400 ms.
  std::optional<double> lufs;
  double peak = 0;  ///< The largest sample, where full scale is 1.
};

class LoudnessMeter {
 public:
  /// Takes mono or stereo. libebur128 sets its globals here, so only one thread may at a time.
  explicit LoudnessMeter(const AudioFormat& format);

  void add(const Pcm& pcm);
  /// Frees all but the measurements, of which an album may hold thousands.
  void finish();

  /// Of finished meters, as if their audio were one piece.
  static Loudness loudness_of(std::span<const LoudnessMeter* const> meters);

 private:
  struct Destroy {
    void operator()(ebur128_state* state) const { ebur128_destroy(&state); }
  };

  AudioFormat format_;
  std::unique_ptr<ebur128_state, Destroy> state_;
  double peak_ = 0;
};

}  // namespace mochi::cli::flac_compat
