#pragma once

#include <memory>
#include <span>

#include "flac/decode/decode_batch.h"
#include "flac/syntax/block_list.h"
#include "mochi/io.h"

namespace mochi::flac {

/// Puts a stream's blocks and frames into a file: as they are, or in Ogg pages.
class Packager {
 public:
  virtual ~Packager() = default;

  /// Writes just these blocks, in this order. The first is STREAMINFO.
  virtual void write_header(const BlockList& blocks) = 0;
  virtual void write_frames(ByteView bytes, std::span<const FrameSpan> frames) = 0;
  virtual void finish() = 0;

  /// After `finish`, writes `blocks` over those of the header from number `first` on. They take
  /// just the bytes of some whole blocks. Returns false if this kind of file does not allow that:
  /// in Ogg only STREAMINFO can be replaced.
  virtual bool rewrite(size_t first, const BlockList& blocks) = 0;
};

std::unique_ptr<Packager> make_native_packager(Sink& sink);

}  // namespace mochi::flac
