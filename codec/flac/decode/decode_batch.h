#pragma once

#include <span>
#include <vector>

#include "base/buffer.h"
#include "flac/syntax/frame_header.h"

namespace mochi::flac {

/// Where a frame seems to be. It counts as one only if decoding it ends just there.
struct FrameSpan {
  FrameHeader header;
  uint32_t offset = 0;
  uint32_t size = 0;
};

/// Consecutive frames of one format whose CRCs hold: a unit of parallel work.
class DecodeBatch {
 public:
  DecodeBatch(ByteView bytes, std::vector<FrameSpan> frames);

  /// Decodes the frames up to the first that is not what it seemed.
  void run();

  std::span<const FrameSpan> decoded() const { return {frames_.data(), decoded_}; }
  Buffer<uint8_t>& pcm() { return pcm_; }

  ByteView all_bytes() const { return ByteView(bytes_).first(size_); }
  ByteView undecoded_bytes() const {
    return all_bytes().subspan(decoded_ < frames_.size() ? frames_[decoded_].offset : size_);
  }

 private:
  bool decode_plainly(const FrameSpan& frame, uint8_t* pcm) const;

  Buffer<uint8_t> bytes_;  // With the lane decoder's padding.
  size_t size_ = 0;
  std::vector<FrameSpan> frames_;
  size_t decoded_ = 0;
  Buffer<uint8_t> pcm_;
};

}  // namespace mochi::flac
