#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "base/buffer.h"
#include "dense/adaptive/lattice.h"
#include "dense/adaptive/mixer.h"
#include "dense/adaptive/settings.h"

namespace mochi::dense::adaptive {

/// Predicts the samples of a group of channels, frame by frame and channel by channel. Lattice 0
/// makes the first guess; a mixer corrects it by what the other lattices and orders say.
class Predictor {
 public:
  Predictor(const Settings& settings, size_t channels, size_t frames);

  /// `lag` is how many frames ago the audio sounded alike, or 0.
  float predict(size_t channel, size_t lag);
  /// Follows each `predict`. `scale` is the size that its error was expected to have.
  void update(size_t channel, float sample, float scale);

 private:
  struct Member {
    Lattice lattice;
    Source source;
    uint16_t taps;
    float source_prediction = 0;
  };
  struct Past {
    float sample;
    float error;  ///< Of lattice 0.
  };

  bool rests(const Member& member) const { return member.source == Source::kRepeat && !repeat_; }
  float prediction_of(Source source) const;
  void gather_inputs();
  float next_dither();

  kernels::FilterLanes inputs_{};
  std::vector<Member> members_;
  std::vector<Mixer> mixers_;
  Buffer<Past> history_;  ///< Interleaved; kept only if the settings use repeats.
  size_t position_ = 0;
  const Past* repeat_ = nullptr;
  float prediction_ = 0;
  uint32_t dither_ = 0;
};

}  // namespace mochi::dense::adaptive
