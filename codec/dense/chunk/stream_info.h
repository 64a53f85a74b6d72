// The records that open and close a file.
#pragma once

#include <cstdint>
#include <optional>

#include "audio/audio_format.h"
#include "base/bytes.h"
#include "mochi/audio.h"

namespace mochi::dense {

/// The most samples in a chunk, over all channels. This is what bounds a decoder's memory.
inline constexpr size_t kMaxChunkSamples = size_t{1} << 22;

struct StreamInfo {
  AudioFormat format;
  size_t chunk_frames = 0;  ///< In every chunk but the last.
  std::optional<uint64_t> frames;

  /// Whether the two describe the same stream, though one may not know its length.
  bool agrees_with(const StreamInfo& other) const;
};

Bytes write_start(const StreamInfo& info);
StreamInfo read_start(ByteView body);

struct StreamEnd {
  /// A copy of the start record, with the length, so that damage to the start does not cost the
  /// whole file.
  StreamInfo info;
  uint64_t audio_hash = 0;
  uint64_t trailing_bytes = 0;  ///< Of the records between the last chunk and this one.
};

inline constexpr size_t kEndBodyBytes = 37;

Bytes write_end(const StreamEnd& end);
StreamEnd read_end(ByteView body);

}  // namespace mochi::dense
