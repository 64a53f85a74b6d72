#include "dense/chunk/levels.h"

#include <algorithm>
#include <array>
#include <string>

#include "dense/chunk/stream_info.h"

namespace mochi::dense {
namespace {

constexpr size_t kShortChunk = 65536;  // 1.5 s of CD audio.
constexpr size_t kLongChunk = 20 * kShortChunk;

// Reaches are one less than a multiple of 8: with the present sample, they fill whole vectors.
// clang-format off
constexpr std::array<Level, 9> kLevels = {{
    // Own and reference reach, references, smallest and largest block, frames for each tap.
    {0, Method::kStored,   kShortChunk, {{  7,  1}, 1, 4096,  4096, 32}},
    {1, Method::kStored,   kShortChunk, {{ 15,  3}, 1, 4096,  4096, 32}},
    {2, Method::kStored,   kShortChunk, {{ 31,  7}, 1, 4096,  8192, 32}},
    {3, Method::kStored,   kShortChunk, {{ 31,  7}, 1, 2048,  8192, 32}},
    {4, Method::kStored,   kShortChunk, {{ 39,  7}, 2, 2048,  8192, 64}},
    {5, Method::kStored,   kShortChunk, {{ 47, 15}, 3, 2048,  8192, 64}},
    {6, Method::kAdaptive, kLongChunk,  {}},
    {7, Method::kAdaptive, kLongChunk,  {}},
    {8, Method::kAdaptive, kLongChunk,  {}},
}};
// clang-format on

}  // namespace

const Level& find_level(int number) {
  if (number < 0 || number >= static_cast<int>(kLevels.size())) {
    throw Error(ErrorKind::kUsage, "level " + std::to_string(number) + " is not one of 0 to 8");
  }
  return kLevels[number];
}

size_t chunk_frames_for(const Level& level, const AudioFormat& format) {
  // With many channels, short chunks hold about as many samples as those of 16 channels do.
  const size_t most_samples = std::min(16 * level.chunk_frames, kMaxChunkSamples);
  return std::min(level.chunk_frames, most_samples / format.channels);
}

}  // namespace mochi::dense
