#pragma once

#include <algorithm>
#include <cstdint>

namespace mochi {

/// Damage with no sound frame after it to show how much audio was lost, as at the end of a file. If
/// the damaged bytes could have held the missing audio, they were overwritten, and silence keeps
/// the length. If not, the file was cut, and stays short.
struct DamagedEnd {
  uint64_t frames_before = 0;
  uint64_t bytes_before = 0;
  uint64_t damaged_bytes = 0;
  /// The length of one FLAC frame or .mochi chunk. Even a single byte may be the remains of one.
  uint64_t block_frames = 0;

  bool could_have_held(uint64_t frames) const {
    constexpr uint64_t kMargin = 2;  // Endings are quiet, and so smaller than the average.
    const uint64_t frames_per_byte = frames_before / std::max<uint64_t>(bytes_before, 1) + 1;
    return frames <= block_frames + kMargin * frames_per_byte * damaged_bytes;
  }
};

}  // namespace mochi
