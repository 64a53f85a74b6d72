// Where the bits of a .mochi file went.
#pragma once

#include <cstdint>
#include <functional>

#include "base/input.h"
#include "dense/chunk/chunk.h"

namespace mochi::dense {

struct ChunkAnatomy {
  uint64_t position;
  uint64_t first_frame;
  size_t bytes;  ///< Of the whole record.
  ChunkContents contents;
  Pcm audio;
};

/// The three sizes add up to that of the file.
struct FileAnatomy {
  StreamInfo info;
  uint64_t framing_bytes = 0;   ///< The signature, the start and end records and the index.
  uint64_t metadata_bytes = 0;  ///< Tags, blocks, the envelope and unknown records.
  uint64_t chunk_bytes = 0;
};

/// Decodes the chunks one by one, and stops at the first damage. The adaptive method stores no
/// predictors, so all that is known of its chunks is the size of their payload.
FileAnatomy dissect(Input& input, const std::function<void(const ChunkAnatomy&)>& visit);

}  // namespace mochi::dense
