#pragma once

#include <memory>

#include "audio/audio_stream.h"
#include "base/input.h"
#include "flac/syntax/stream_header.h"

namespace mochi::flac {

class Reader : public AudioReader {
 public:
  /// As stored: kept chunks are still blocks here.
  virtual const StreamHeader& header() const = 0;
};

/// Whether `input` starts as a FLAC file does, native or Ogg, perhaps after ID3v2 tags.
bool is_flac(Input& input);

/// Also opens a stream that was joined mid-way and so has no header. Returns null if there is no
/// frame in its first MiB.
std::unique_ptr<Reader> open_reader(Input& input, StreamContext& context);

}  // namespace mochi::flac
