#include "audio/loudness.h"

#include <cmath>
#include <numbers>
#include <vector>

#include "audio/sample_conversion.h"
#include "support/catch.h"
#include "support/streams.h"

namespace mochi::test {
namespace {

/// Of a second of a 1 kHz tone in one channel.
Loudness loudness_of_tone(const AudioFormat& format, size_t channel, double amplitude = 0.1) {
  std::vector<double> samples(size_t{format.rate} * format.channels);
  for (size_t i = 0; i < format.rate; ++i) {
    const double turns = 1000.0 * static_cast<double>(i) / format.rate;
    samples[i * format.channels + channel] = amplitude * std::sin(2 * std::numbers::pi * turns);
  }
  Buffer<uint8_t> pcm(format.rate * format.frame_bytes());
  pack_samples({samples.data(), format.rate}, format, pcm.data());
  const std::unique_ptr<LoudnessMeter> meter = make_loudness_meter(format);
  meter->add(Pcm(std::move(pcm)));
  meter->finish();
  const LoudnessMeter* const meters[] = {meter.get()};
  return loudness_of(meters);
}

TEST_CASE("each speaker has the weight that BS.1770 gives it") {
  const auto lufs = [](uint16_t channels, size_t channel, std::optional<uint32_t> mask = {}) {
    const AudioFormat format = {48000, channels, 24, SampleType::kInteger, mask};
    return std::round(10 * loudness_of_tone(format, channel).lufs.value_or(0)) / 10;
  };
  CHECK(lufs(2, 0) == -23.0);
  CHECK(lufs(6, 2) == -23.0);
  CHECK(lufs(6, 3) == 0);  // The LFE alone counts as silence.
  CHECK(lufs(6, 5) == -21.5);
  CHECK(lufs(4, 3) == -21.5);
  CHECK(lufs(8, 4) == -23.0);
  CHECK(lufs(8, 7) == -21.5);
  CHECK(lufs(6, 3, 0) == -23.0);
}

TEST_CASE("floats are measured beyond full scale, and what cannot be measured is refused") {
  const AudioFormat floats = {48000, 2, 32, SampleType::kFloat};
  const Loudness loud = loudness_of_tone(floats, 0, 10);
  CHECK(std::round(loud.lufs.value_or(0)) == 17);
  CHECK(loud.peak == 10);
  CHECK(failure_of([&] { loudness_of_tone(floats, 0, NAN); }) == ErrorKind::kUnsupported);
  CHECK(failure_of([] { make_loudness_meter({3'072'000, 2, 16}); }) == ErrorKind::kUnsupported);
  CHECK(failure_of([] { make_loudness_meter({48000, 65, 16}); }) == ErrorKind::kUnsupported);
}

}  // namespace
}  // namespace mochi::test
