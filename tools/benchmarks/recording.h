#pragma once

#include <cstdlib>
#include <fstream>
#include <iterator>

#include "mochi/decoder.h"

namespace mochi::benchmarks {

inline Audio load_audio(const char* path) {
  std::ifstream file(path, std::ios::binary);
  return decode(std::vector<uint8_t>(std::istreambuf_iterator<char>(file), {}));
}

inline const Audio& sample() {
  static const Audio audio = load_audio(MOCHI_TESTDATA "/sample.wav");
  return audio;
}

/// The file that MOCHI_BENCHMARK_INPUT names, or the sample.
inline const Audio& recording() {
  const char* path = std::getenv("MOCHI_BENCHMARK_INPUT");
  static const Audio audio = path != nullptr ? load_audio(path) : sample();
  return audio;
}

}  // namespace mochi::benchmarks
