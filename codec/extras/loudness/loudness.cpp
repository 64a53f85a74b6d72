#include "audio/loudness.h"

#include <ebur128.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <mutex>
#include <new>
#include <vector>

#include "base/float_environment.h"
#include "containers/syntax/samples.h"

namespace mochi {
namespace {

/// With valid arguments, libebur128 fails only for lack of memory.
void require_success(int status) {
  if (status != EBUR128_SUCCESS) throw std::bad_alloc();
}

class Ebur128Meter final : public LoudnessMeter {
 public:
  explicit Ebur128Meter(const AudioFormat& format) : format_(format) {
    static std::mutex globals;  // libebur128 sets them whenever it makes a state.
    const std::lock_guard lock(globals);
    const DefaultFloatEnvironment environment;
    state_.reset(
        ebur128_init(format.channels, format.rate, EBUR128_MODE_I | EBUR128_MODE_SAMPLE_PEAK));
    if (!state_) throw std::bad_alloc();
    // Players send mono to both speakers, and flac measures it so.
    if (format.channels == 1) require_success(ebur128_set_channel(state(), 0, EBUR128_DUAL_MONO));
  }

  void add(const Pcm& pcm) override {
    constexpr ByteOrder kNative =
        std::endian::native == std::endian::big ? ByteOrder::kBig : ByteOrder::kLittle;
    const SampleLayout full_scale = {
        .bytes = sizeof(int), .shift = static_cast<uint8_t>(32 - format_.bits), .order = kNative};
    const Pcm stored = containers::to_stored(pcm, format_, full_scale);
    Buffer<int> samples(stored.size() / sizeof(int));
    std::memcpy(samples.data(), stored.bytes().data(), stored.size());
    const DefaultFloatEnvironment environment;
    require_success(
        ebur128_add_frames_int(state(), samples.data(), samples.size() / format_.channels));
  }

  void finish() override {
    const DefaultFloatEnvironment environment;
    for (unsigned channel = 0; channel < format_.channels; ++channel) {
      double channel_peak = 0;
      require_success(ebur128_sample_peak(state(), channel, &channel_peak));
      peak_ = std::max(peak_, channel_peak);
    }
    // The buffers hold 400 ms, so they shrink with the rate.
    require_success(ebur128_change_parameters(state(), 1, 100));
  }

  ebur128_state* state() const { return state_.get(); }
  double peak() const { return peak_; }

 private:
  struct Destroy {
    void operator()(ebur128_state* state) const { ebur128_destroy(&state); }
  };

  AudioFormat format_;
  std::unique_ptr<ebur128_state, Destroy> state_;
  double peak_ = 0;
};

}  // namespace

std::unique_ptr<LoudnessMeter> make_loudness_meter(const AudioFormat& format) {
  if (format.type != SampleType::kInteger || format.channels > 2 || format.rate < 8000) {
    throw Error(ErrorKind::kUnsupported,
                "loudness is measured only for mono or stereo integer samples, at 8 kHz or more");
  }
  return std::make_unique<Ebur128Meter>(format);
}

Loudness loudness_of(std::span<const LoudnessMeter* const> meters) {
  const DefaultFloatEnvironment environment;
  Loudness loudness;
  std::vector<ebur128_state*> states;
  for (const LoudnessMeter* any : meters) {
    const auto& meter = dynamic_cast<const Ebur128Meter&>(*any);
    states.push_back(meter.state());
    loudness.peak = std::max(loudness.peak, meter.peak());
  }
  double lufs = 0;
  require_success(ebur128_loudness_global_multiple(states.data(), states.size(), &lufs));
  if (std::isfinite(lufs)) loudness.lufs = lufs;
  return loudness;
}

}  // namespace mochi
