#include "audio/loudness.h"

#include <ebur128.h>

#include <algorithm>
#include <cmath>
#include <mutex>
#include <new>
#include <vector>

#include "audio/sample_conversion.h"
#include "base/float_environment.h"
#include "metadata/channel_mask.h"
#include "platform/dynamic/import.h"

namespace mochi {
namespace {

[[maybe_unused]] constexpr std::string_view kNeedsEbur128 = "measuring loudness needs libebur128";
MOCHI_IMPORT(kNeedsEbur128, ebur128_add_frames_double);
MOCHI_IMPORT(kNeedsEbur128, ebur128_change_parameters);
MOCHI_IMPORT(kNeedsEbur128, ebur128_destroy);
MOCHI_IMPORT(kNeedsEbur128, ebur128_init);
MOCHI_IMPORT(kNeedsEbur128, ebur128_loudness_global_multiple);
MOCHI_IMPORT(kNeedsEbur128, ebur128_sample_peak);
MOCHI_IMPORT(kNeedsEbur128, ebur128_set_channel);

/// With valid arguments, libebur128 fails only for lack of memory.
void require_success(int status) {
  if (status != EBUR128_SUCCESS) throw std::bad_alloc();
}

/// libebur128 takes no more than these. Below 8 kHz, its filters no longer fit under half the rate.
constexpr uint32_t kLowestMeteredRate = 8000;
constexpr uint32_t kHighestMeteredRate = 2'822'400;
constexpr uint32_t kMostMeteredChannels = 64;

/// How ITU-R BS.1770 weighs the speaker that has this bit of a channel mask: the LFE not at all,
/// and those beside the listener 1.5 dB more than the others. Back speakers stand there too, unless
/// the layout also has side ones.
channel role_of(uint32_t speaker, uint32_t mask) {
  constexpr uint32_t kLowFrequency = 0x8;
  constexpr uint32_t kBackPair = 0x30;
  constexpr uint32_t kSidePair = 0x600;
  if (speaker == kLowFrequency) return EBUR128_UNUSED;
  const uint32_t surround = (mask & kSidePair) != 0 ? kSidePair : kBackPair;
  return (speaker & surround) != 0 ? EBUR128_LEFT_SURROUND : EBUR128_CENTER;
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
    if (format.channels <= 2) return;
    const uint32_t mask = format.channel_mask.value_or(default_channel_mask(format.channels));
    uint32_t unassigned = mask;
    for (unsigned index = 0; index < format.channels; ++index) {
      const uint32_t lowest = unassigned & -unassigned;
      require_success(ebur128_set_channel(state(), index, role_of(lowest, mask)));
      unassigned -= lowest;
    }
  }

  void add(const Pcm& pcm) override {
    const size_t frames = pcm.size() / format_.frame_bytes();
    Buffer<double> samples(frames * format_.channels);
    unpack_samples(pcm.bytes(), format_, {samples.data(), frames});
    // Far larger ones would overflow the sums of their squares.
    const auto is_measurable = [](double sample) { return std::abs(sample) < 1e100; };
    if (format_.type == SampleType::kFloat && !std::ranges::all_of(samples, is_measurable)) {
      throw Error(ErrorKind::kUnsupported,
                  "loudness cannot be measured, as a sample is infinite or not a number");
    }
    const DefaultFloatEnvironment environment;
    require_success(ebur128_add_frames_double(state(), samples.data(), frames));
  }

  void finish() override {
    const DefaultFloatEnvironment environment;
    for (unsigned index = 0; index < format_.channels; ++index) {
      double channel_peak = 0;
      require_success(ebur128_sample_peak(state(), index, &channel_peak));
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
  if (format.rate < kLowestMeteredRate || format.rate > kHighestMeteredRate ||
      format.channels > kMostMeteredChannels) {
    throw Error(ErrorKind::kUnsupported,
                "loudness is measured only at a rate of 8000 to 2822400 Hz, for up to 64 channels");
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
