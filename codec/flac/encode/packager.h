#pragma once

#include <span>

#include "flac/decode/decode_batch.h"
#include "metadata/metadata.h"

namespace mochi::flac {

/// Puts a stream's blocks and frames into a file: as they are, or in Ogg pages.
class Packager {
 public:
  virtual ~Packager() = default;

  virtual void write_blocks(std::span<const Block> blocks) = 0;
  virtual void write_frames(ByteView bytes, std::span<const FrameSpan> frames) = 0;
  virtual void finish() = 0;
  /// Replaces the blocks by others of the same total size, if it can. STREAMINFO it always can.
  virtual bool rewrite_blocks(std::span<const Block> blocks) = 0;
};

}  // namespace mochi::flac
