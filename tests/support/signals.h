// Seeded test audio.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "base/bytes.h"
#include "mochi/audio.h"

namespace mochi::test {

enum class Signal : uint8_t {
  kTones,  ///< Correlated channels with a little noise, as music has.
  kSilence,
  kNoise,     ///< White, at full scale.
  kExtremes,  ///< Only the lowest and the highest value, opposed between channels.
  kClicks,    ///< Near silence with rare full-scale samples, which makes very long Rice codes.
  kCoarse,    ///< Tones whose low bits are zero.
};

inline constexpr std::array kSignals = {Signal::kTones,    Signal::kSilence, Signal::kNoise,
                                        Signal::kExtremes, Signal::kClicks,  Signal::kCoarse};

/// Interleaved integer samples.
std::vector<int32_t> make_samples(Signal signal, const AudioFormat& format, size_t frames,
                                  uint32_t seed = 1);
Bytes to_pcm(const std::vector<int32_t>& samples, const AudioFormat& format);
Bytes make_pcm(Signal signal, const AudioFormat& format, size_t frames, uint32_t seed = 1);

Bytes random_bytes(size_t size, uint32_t seed = 1);

}  // namespace mochi::test
