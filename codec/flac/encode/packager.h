#pragma once

#include <memory>
#include <span>

#include "flac/decode/decode_batch.h"
#include "flac/syntax/stream_header.h"
#include "mochi/io.h"

namespace mochi::flac {

/// Puts a stream's blocks and frames into a file: as they are, or in Ogg pages.
///
/// The header has two parts. The front is what depends on the frames, and is small: STREAMINFO and
/// any seek table. The rest starts with the Vorbis comment, and may be too large to copy.
class Packager {
 public:
  virtual ~Packager() = default;

  virtual void write_header(std::span<const Block> front, std::span<const BlockView> rest) = 0;
  virtual void write_frames(ByteView bytes, std::span<const FrameSpan> frames) = 0;
  virtual void finish() = 0;

  /// After `finish`, each replaces its part by one of the same size.
  virtual void rewrite_front(std::span<const Block> front) = 0;
  /// Returns whether this kind of file allows it.
  virtual bool rewrite_rest(std::span<const BlockView> rest) = 0;
};

std::unique_ptr<Packager> make_native_packager(Sink& sink);

/// The signature and the blocks of a native file. Returns the offset at which `rest` starts.
size_t write_native_header(Sink& sink, std::span<const Block> front,
                           std::span<const BlockView> rest, bool more_follow);

}  // namespace mochi::flac
