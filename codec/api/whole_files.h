// What the C and C++ calls on whole buffers share.
#pragma once

#include <algorithm>
#include <new>

#include "mochi/decoder.h"

namespace mochi {

/// Reads all that is left, and returns its size in bytes. `grow(size)` gives memory of that size
/// that starts with what it held before.
template <class Grow>
size_t read_to_end(Decoder& decoder, size_t file_bytes, Grow grow) {
  // A stated length may be false, so the first allocation is at most this many times the file's
  // size. That is enough for nearly all audio, and the buffer grows for the rest.
  constexpr uint64_t kLikelyRatio = 16;
  const size_t frame_bytes = decoder.format().frame_bytes();
  const uint64_t likely = kLikelyRatio * file_bytes / frame_bytes;
  size_t frames = 0;
  // With room for one frame more than expected, the first read comes up short and shows the end.
  for (uint64_t room = std::min(decoder.frames().value_or(likely), likely) + 1;; room *= 2) {
    if (room > PTRDIFF_MAX / frame_bytes) throw std::bad_alloc();
    const auto size = static_cast<size_t>(room) * frame_bytes;
    frames += decoder.read(std::span<uint8_t>(grow(size), size).subspan(frames * frame_bytes));
    if (frames < room) return frames * frame_bytes;
  }
}

}  // namespace mochi
