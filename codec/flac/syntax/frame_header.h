// RFC 9639, section 9.1.
#pragma once

#include <cstdint>
#include <optional>

#include "base/bytes.h"
#include "flac/syntax/frame_fault.h"
#include "kernels/block/block.h"
#include "mochi/audio.h"
#include "mochi/codes/bit_writer.h"

namespace mochi::flac {

using kernels::Stereo;

inline constexpr uint32_t kMaxFlacChannels = 8;
inline constexpr uint32_t kMinBlockSize = 16;
inline constexpr uint32_t kMaxBlockSize = 65535;
inline constexpr size_t kMaxHeaderBytes = 16;

struct FrameHeader {
  bool variable_blocks = false;
  uint64_t number = 0;  ///< Of the frame, or with variable blocks of its first sample.
  uint32_t block_size = 0;
  uint32_t rate = 0;
  uint8_t channels = 0;
  uint8_t bits = 0;
  Stereo stereo = Stereo::kLeftRight;
  uint8_t size = 0;  ///< In bytes, as read.

  /// A side channel has one more.
  int bits_of(size_t channel) const {
    const size_t side = stereo == Stereo::kSideRight ? 0 : 1;
    return bits + (stereo != Stereo::kLeftRight && channel == side ? 1 : 0);
  }
  bool has_format(const AudioFormat& format) const {
    return rate == format.rate && channels == format.channels && bits == format.bits;
  }
  AudioFormat format() const { return {rate, channels, bits}; }
  /// What storing the samples as they are would take, and then some. Only a wasteful encoder's
  /// frames are larger.
  size_t plausible_frame_size() const {
    constexpr int kSpareBitsPerSample = 4;
    constexpr size_t kSpareBytes = 1024;
    return size_t{block_size} * channels * (bits + kSpareBitsPerSample) / 8 + kSpareBytes;
  }
};

/// Reads the header with which `bytes` start. A rate or depth that it leaves to STREAMINFO is taken
/// from `stream`. After a fault, `header.size` counts the bytes up to the one that showed it.
FrameFault parse_frame_header(ByteView bytes, const AudioFormat& stream, FrameHeader& header);

/// The same, for callers to whom one fault is as good as another.
inline std::optional<FrameHeader> read_frame_header(ByteView bytes, const AudioFormat& stream) {
  FrameHeader header;
  const bool is_sound = parse_frame_header(bytes, stream, header) == FrameFault::kNone;
  return is_sound ? std::optional(header) : std::nullopt;
}

/// `out` must be at a whole byte.
void write_frame_header(codes::BitWriter& out, const FrameHeader& header);

}  // namespace mochi::flac
