#pragma once

namespace mochi {

struct ReadOptions {
  /// Takes all that follows the start of the audio as audio, whatever the header says.
  bool ignore_sizes = false;
  /// Turns INFO, ID3 and text chunks into tags and pictures.
  bool import_tags = true;
  /// Gives 12 valid bits as 16 and 20 as 24, as RFC 9639 advises for FLAC that is to play anywhere.
  bool keeps_whole_bytes = false;
};

}  // namespace mochi
