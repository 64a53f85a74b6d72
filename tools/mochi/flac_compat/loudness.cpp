#include "flac_compat/loudness.h"

#include <bit>
#include <cmath>
#include <cstring>
#include <new>

#include "containers/syntax/samples.h"
#include "flac_compat/usage.h"

namespace mochi::cli::flac_compat {
namespace {

/// With valid arguments, libebur128 fails only for lack of memory.
void require_success(int status) {
  if (status != EBUR128_SUCCESS) throw std::bad_alloc();
}

}  // namespace

LoudnessMeter::LoudnessMeter(const AudioFormat& format) : format_(format) {
  refuse_if(format.channels > 2 || format.rate < 8000,
            "--replay-gain takes mono or stereo, at 8 kHz or more");
  state_.reset(
      ebur128_init(format.channels, format.rate, EBUR128_MODE_I | EBUR128_MODE_SAMPLE_PEAK));
  if (!state_) throw std::bad_alloc();
  // Players send mono to both speakers, and flac measures it so.
  if (format.channels == 1) {
    require_success(ebur128_set_channel(state_.get(), 0, EBUR128_DUAL_MONO));
  }
}

void LoudnessMeter::add(const Pcm& pcm) {
  constexpr ByteOrder kNative =
      std::endian::native == std::endian::big ? ByteOrder::kBig : ByteOrder::kLittle;
  const SampleLayout full_scale = {sizeof(int), static_cast<uint8_t>(32 - format_.bits), kNative};
  const Pcm stored = containers::to_stored(pcm, format_, full_scale);
  Buffer<int> samples(stored.size() / sizeof(int));
  std::memcpy(samples.data(), stored.bytes().data(), stored.size());
  require_success(
      ebur128_add_frames_int(state_.get(), samples.data(), samples.size() / format_.channels));
}

void LoudnessMeter::finish() {
  for (unsigned channel = 0; channel < format_.channels; ++channel) {
    double peak = 0;
    require_success(ebur128_sample_peak(state_.get(), channel, &peak));
    peak_ = std::max(peak_, peak);
  }
  // The buffers hold 400 ms, so they shrink with the rate.
  require_success(ebur128_change_parameters(state_.get(), 1, 100));
}

Loudness LoudnessMeter::loudness_of(std::span<const LoudnessMeter* const> meters) {
  Loudness loudness;
  std::vector<ebur128_state*> states;
  for (const LoudnessMeter* meter : meters) {
    states.push_back(meter->state_.get());
    loudness.peak = std::max(loudness.peak, meter->peak_);
  }
  double lufs = 0;
  require_success(ebur128_loudness_global_multiple(states.data(), states.size(), &lufs));
  if (std::isfinite(lufs)) loudness.lufs = lufs;
  return loudness;
}

}  // namespace mochi::cli::flac_compat
