#include "dense/adaptive/predictor.h"

#include <bit>
#include <cmath>

namespace mochi::dense::adaptive {

Predictor::Predictor(const Settings& settings, size_t channels, size_t frames)
    : mixers_(channels, Mixer(1 / static_cast<float>(uint32_t{1} << settings.drift_shift))),
      history_(settings.uses_repeats() ? channels * frames : 0) {
  for (const LatticeSettings& lattice : settings.lattices) {
    members_.push_back({Lattice(lattice, channels), lattice.source, lattice.taps});
  }
}

float Predictor::predict(size_t channel, size_t lag) {
  repeat_ = lag != 0 ? &history_[position_ - lag * mixers_.size()] : nullptr;
  for (Member& member : members_) {
    if (rests(member)) continue;
    member.lattice.predict(channel);
    member.source_prediction = prediction_of(member.source);
  }
  gather_inputs();
  prediction_ = members_[0].lattice.prediction() + mixers_[channel].mix(inputs_);
  return prediction_;
}

void Predictor::update(size_t channel, float sample, float scale) {
  mixers_[channel].update(inputs_, sample - prediction_, scale);
  const float error = sample - members_[0].lattice.prediction();
  if (!history_.empty()) history_[position_++] = {sample, error};
  const float dithered = sample + next_dither();
  for (Member& member : members_) {
    if (rests(member)) continue;
    member.lattice.update(channel, dithered - member.source_prediction, error);
  }
}

float Predictor::prediction_of(Source source) const {
  if (source == Source::kNothing) return 0;
  if (source == Source::kRepeat) return repeat_->sample;
  const size_t index = static_cast<size_t>(source) - static_cast<size_t>(Source::kFirstLattice);
  const Member& member = members_[index];
  return member.source_prediction + member.lattice.prediction();
}

void Predictor::gather_inputs() {
  const float first_guess = members_[0].lattice.prediction();
  float* input = inputs_.data();
  for (const Member& member : members_) {
    const float offset = member.source_prediction - first_guess;
    for (uint32_t taps = member.taps; taps != 0; taps &= taps - 1) {
      *input++ = rests(member) ? 0 : offset + member.lattice.prediction(std::countr_zero(taps));
    }
  }
  // The neighbouring frames let the mixer interpolate a lag that is not whole.
  const auto frame = static_cast<ptrdiff_t>(mixers_.size());
  input = &inputs_[Settings::kMaxTaps];
  for (const ptrdiff_t offset : {-frame, ptrdiff_t{0}, frame}) {
    *input++ = repeat_ ? repeat_[offset].error : 0;
  }
}

/// Noise far below one step. It keeps the least-squares problem well posed on silence and on
/// channels that are copies of each other.
float Predictor::next_dither() {
  // A linear congruential generator, scaled to within 1/32 of zero.
  dither_ = dither_ * 1664525 + 1013904223;
  return static_cast<float>(static_cast<int32_t>(dither_)) * 0x1p-36f;
}

}  // namespace mochi::dense::adaptive
