// The files in testdata/golden/, which every version of mochi must decode.
#pragma once

#include <string>
#include <vector>

#include "base/bytes.h"

namespace mochi::test {

struct GoldenFile {
  std::string name;
  std::string pcm_hash;       ///< Of the audio that it was made from.
  std::string original_hash;  ///< Of the WAV or AIFF file that held that audio.
  Bytes bytes;
};

/// All that the manifest lists.
std::vector<GoldenFile> golden_files();

/// XXH3 with 64 bits, as the manifest has it.
std::string hash_in_hex(ByteView bytes);

}  // namespace mochi::test
