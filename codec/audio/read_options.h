#pragma once

#include <optional>

#include "audio/envelope.h"
#include "mochi/audio.h"

namespace mochi {

/// Samples with no header to describe them.
struct RawPcm {
  AudioFormat format;
  SampleLayout layout;
};

/// How to read an input. Each format heeds the options that concern it.
struct ReadOptions {
  /// Takes all that follows the start of the audio as audio, whatever the header says.
  bool ignore_sizes = false;
  /// Turns INFO, ID3 and text chunks into tags and pictures.
  bool import_tags = true;
  /// Gives 12 valid bits as 16 and 20 as 24, as RFC 9639 advises for FLAC that is to play anywhere.
  bool keeps_whole_bytes = false;
  /// Ogg in a pipe may be a chain of streams, so the length that the first one states is no limit.
  bool expects_chain = false;
  /// If set, the input is read as raw samples of this format, whatever it looks like.
  std::optional<RawPcm> raw{};
};

}  // namespace mochi
