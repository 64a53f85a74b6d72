#include "support/signals.h"

#include <algorithm>
#include <cmath>
#include <random>

namespace mochi::test {

std::vector<int32_t> make_samples(Signal signal, const AudioFormat& format, size_t frames,
                                  uint32_t seed) {
  std::mt19937 dice(seed);
  const auto highest = static_cast<int32_t>((int64_t{1} << (format.bits - 1)) - 1);
  const int32_t lowest = -highest - 1;
  const auto noise = [&] { return static_cast<int32_t>(dice()) >> (32 - format.bits); };
  const auto tones = [&](double time, double channel) {
    const double wave = 0.5 * std::sin(0.031 * time) + 0.2 * std::sin((0.11 + channel / 50) * time);
    return static_cast<int32_t>(highest * wave) + noise() / 512;
  };

  std::vector<int32_t> samples(frames * format.channels);
  for (size_t i = 0; i < samples.size(); ++i) {
    const size_t frame = i / format.channels;
    const size_t channel = i % format.channels;
    switch (signal) {
      case Signal::kTones: samples[i] = tones(frame, channel); break;
      case Signal::kSilence: break;
      case Signal::kNoise: samples[i] = noise(); break;
      case Signal::kExtremes: samples[i] = (frame / 3 + channel) % 2 != 0 ? lowest : highest; break;
      case Signal::kClicks: samples[i] = dice() % 700 == 0 ? lowest : -(noise() & 1); break;
      case Signal::kCoarse: samples[i] = tones(frame, channel) & -(1 << format.bits / 3); break;
    }
  }
  return samples;
}

Bytes to_pcm(const std::vector<int32_t>& samples, const AudioFormat& format) {
  const size_t size = format.sample_bytes();
  Bytes pcm(samples.size() * size);
  for (size_t i = 0; i < samples.size(); ++i) {
    codes::store(&pcm[i * size], static_cast<uint32_t>(samples[i]), size, ByteOrder::kLittle);
  }
  return pcm;
}

Bytes make_pcm(Signal signal, const AudioFormat& format, size_t frames, uint32_t seed) {
  return to_pcm(make_samples(signal, format, frames, seed), format);
}

Bytes random_bytes(size_t size, uint32_t seed) {
  std::mt19937 dice(seed);
  Bytes bytes(size);
  std::generate(bytes.begin(), bytes.end(), [&] { return static_cast<uint8_t>(dice()); });
  return bytes;
}

}  // namespace mochi::test
