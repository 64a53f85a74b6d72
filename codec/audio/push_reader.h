// Decoding for a caller that cannot be asked for bytes, such as a browser or a media pipeline.
#pragma once

#include "audio/audio_stream.h"

namespace mochi {

/// Is given a compressed stream in pieces of any size, and gives its audio as soon as the format
/// allows: a FLAC frame or a .mochi chunk once its last byte is in. It reads as an AudioReader
/// reads a pipe, with the same notes, errors and damage, and waits for nothing.
///
/// Bytes are held until they are taken as audio, so `take` all there is after each `feed`. Once a
/// call has thrown, the reader is of no further use.
class PushReader {
 public:
  virtual ~PushReader() = default;

  /// Copies the bytes, and reads the header if they complete it.
  virtual void feed(ByteView bytes) = 0;
  /// Says that no more bytes will come. Throws if there was no header.
  virtual void finish() = 0;

  /// The next frames, or none until more is fed. After `finish`, none means the end, by when the
  /// length has been verified and, with StreamContext::checks_whole_stream, the MD5 or hash.
  virtual Pcm take() = 0;

  /// Null until the header is in, and complete at the end.
  virtual const Description* description() const = 0;
};

}  // namespace mochi
