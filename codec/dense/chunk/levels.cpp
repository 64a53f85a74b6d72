#include "dense/chunk/levels.h"

#include <algorithm>
#include <array>
#include <string>

#include "dense/chunk/stream_info.h"

namespace mochi::dense {
namespace {

constexpr size_t kShortChunk = 65536;  // 1.5 s of CD audio.
constexpr size_t kLongChunk = 20 * kShortChunk;

constexpr Level stored_level(int number, StoredEffort effort) {
  return {
      .number = number, .method = Method::kStored, .chunk_frames = kShortChunk, .effort = effort};
}

/// Its model is in adaptive/settings.cpp.
constexpr Level adaptive_level(int number) {
  return {.number = number, .method = Method::kAdaptive, .chunk_frames = kLongChunk, .effort = {}};
}

// `reach` is how far a filter looks into its own row's past, and to each side in a reference row.
// Both are one less than a multiple of 8, to fill whole vectors with the present sample.
// clang-format off
constexpr std::array kLevels = {
    stored_level(0, {.reach = { 7, 1}, .references = 1, .smallest_block = 4096, .largest_block =  4096, .frames_per_tap = 32, .pilot_step = 2}),
    stored_level(1, {.reach = {15, 3}, .references = 1, .smallest_block = 4096, .largest_block =  4096, .frames_per_tap = 32, .pilot_step = 4}),
    stored_level(2, {.reach = {31, 7}, .references = 1, .smallest_block = 4096, .largest_block =  8192, .frames_per_tap = 32, .pilot_step = 4}),
    stored_level(3, {.reach = {31, 7}, .references = 1, .smallest_block = 1024, .largest_block =  8192, .frames_per_tap = 32, .pilot_step = 4}),
    stored_level(4, {.reach = {39, 7}, .references = 2, .smallest_block = 1024, .largest_block =  8192, .frames_per_tap = 32, .pilot_step = 4}),
    stored_level(5, {.reach = {47, 7}, .references = 3, .smallest_block =  512, .largest_block = 16384, .frames_per_tap = 32, .pilot_step = 4}),
    adaptive_level(6),
    adaptive_level(7),
    adaptive_level(8),
    adaptive_level(9),
};
// clang-format on
static_assert(kLevels.size() == kMaxLevel + 1);

}  // namespace

const Level& find_level(int number) {
  if (number < 0 || number > kMaxLevel) {
    throw Error(ErrorKind::kUsage, "level " + std::to_string(number) + " is not one of 0 to 9");
  }
  return kLevels[number];
}

size_t chunk_frames_for(const Level& level, const AudioFormat& format) {
  // With many channels, short chunks hold about as many samples as those of 16 channels do.
  const size_t most_samples = std::min(16 * level.chunk_frames, kMaxChunkSamples);
  return std::min(level.chunk_frames, most_samples / format.channels);
}

}  // namespace mochi::dense
