// What the C and C++ calls on whole buffers share.
#pragma once

#include <algorithm>

#include "mochi/decoder.h"

namespace mochi {

/// Reads all that is left, and returns its size in bytes. `grow(size)` gives memory of that size
/// that starts with what it held before.
template <class Grow>
size_t read_to_end(Decoder& decoder, size_t file_bytes, Grow grow) {
  // A stated length is trusted only so far: nearly all audio is smaller, and the rest can grow.
  constexpr uint64_t kLikelyRatio = 16;
  const size_t frame_bytes = decoder.format().frame_bytes();
  const uint64_t stated = decoder.frames().value_or(UINT64_MAX);
  size_t frames = 0;
  for (uint64_t room = kLikelyRatio * file_bytes / frame_bytes + 1;; room *= 2) {
    room = std::min<uint64_t>({room, std::max<uint64_t>(stated, 1), PTRDIFF_MAX / frame_bytes});
    uint8_t* const pcm = grow(room * frame_bytes);
    frames += decoder.read({pcm + frames * frame_bytes, (size_t(room) - frames) * frame_bytes});
    if (frames < room || frames == stated) return frames * frame_bytes;
  }
}

}  // namespace mochi
