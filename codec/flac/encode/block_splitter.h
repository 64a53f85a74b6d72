#pragma once

#include <vector>

#include "flac/encode/frame_encoder.h"

namespace mochi::flac {

/// Searches for the variable block sizes that code some audio best.
class BlockSplitter {
 public:
  /// All blocks but a stream's last are multiples of this.
  static constexpr uint32_t kSmallest = 256;

  BlockSplitter(const AudioFormat& format, const Settings& settings);

  std::vector<uint32_t> split(ByteView pcm);

 private:
  size_t frame_bytes_;
  uint32_t starts_;
  std::vector<uint32_t> lengths_;  // The block sizes to try, in units of kSmallest.
  FrameEncoder encoder_;
};

}  // namespace mochi::flac
