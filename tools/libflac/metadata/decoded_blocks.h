// Level 0 of the metadata interface, and level 2 on Ogg, get their blocks from a stream decoder.
#pragma once

#include <list>
#include <optional>

#include "libflac/metadata/stream.h"

namespace mochi::libflac {

struct DecodedBlocks {
  std::list<Object> blocks;
  /// Whether the decoder got to the end of the metadata.
  bool is_complete = false;
  bool has_lost_sync = false;
  /// Whether it reported any other error.
  bool has_errors = false;
};

/// Reads the blocks of one type, or all of them, from where the stream is.
DecodedBlocks decode_blocks(Stream& stream, bool is_ogg, std::optional<FLAC__MetadataType> type);

}  // namespace mochi::libflac
