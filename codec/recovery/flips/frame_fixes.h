// What a frame's CRC-16 tells of one wrong byte in it. The polynomial repeats after 32,767 bits, so
// a flipped bit has one possible place in each 4 KiB, and any wrong byte one in 257 bytes.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "audio/audio_stream.h"
#include "base/input.h"
#include "flac/syntax/stream_header.h"

namespace mochi::recovery {

/// XORs `mask` onto one byte of the file.
struct Fix {
  uint64_t offset;
  uint8_t mask;
};

/// A frame that each of several fixes makes valid.
struct SuspectFrame {
  uint64_t offset = 0;
  Bytes bytes;
  uint64_t first_sample = 0;
  uint32_t samples = 0;
  std::vector<Fix> fixes;

  /// The audio after `fix`. Nothing if that is not a valid frame of just these bytes.
  std::optional<Pcm> decode(Fix fix, const AudioFormat& format) const;
};

/// The frames in the places that a reader has reported. Gives nothing if one cannot be made valid
/// by changing a byte, or if there are too many to try.
std::optional<std::vector<SuspectFrame>> find_suspects(Input& file, const flac::StreamInfo& info,
                                                       const std::vector<Damage>& damage);

}  // namespace mochi::recovery
