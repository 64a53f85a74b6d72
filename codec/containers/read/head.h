// A chunked file, from its start up to the audio.
#pragma once

#include <vector>

#include "base/input.h"
#include "containers/families/family.h"

namespace mochi::containers {

/// Offsets count from where the input stood.
struct Head {
  const Family& family;
  std::vector<Chunk> chunks{};  ///< Those before the audio.
  bool has_audio_chunk = false;
  uint64_t size = 0;         ///< Where the audio starts.
  uint64_t audio_bytes = 0;  ///< As claimed.
  Guesses guesses{};
  uint64_t audio_chunk_start = 0;  ///< Of its body, which may have fields before the audio.
  bool is_open_ended = false;  ///< CAF and AU have a size that means "up to the end of the file".
};

/// Looks ahead in `input`, whose chunks of `family` start after `prefix` bytes, and reads nothing.
Head survey_head(Input& input, uint64_t prefix, const Family& family);

/// The same for a head that is in memory, of which it makes no copy.
Head survey_head(ByteView bytes, uint64_t prefix, const Family& family);

const Chunk* find_chunk(const std::vector<Chunk>& chunks, std::string_view id);

[[noreturn]] void refuse_large_metadata(uint64_t position);

}  // namespace mochi::containers
