#pragma once

#include "support/program.h"
#include "support/signals.h"

namespace mochi::test {

/// A sandbox that holds a.wav.
struct WithWav : Sandbox {
  static constexpr AudioFormat kCd = {44100, 2, 16};
  static constexpr size_t kFrames = 100'000;

  WithWav() { put("a.wav", wav); }

  const Bytes pcm = make_pcm(Signal::kTones, kCd, kFrames);
  const Bytes wav = make_wav(pcm, kCd);
};

}  // namespace mochi::test
