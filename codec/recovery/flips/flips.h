// Heals a FLAC file that has no recovery data. Each damaged frame's CRC-16 leaves a few possible
// fixes, and the MD5 of the whole stream tells which of their combinations is right.
#pragma once

#include <optional>
#include <vector>

#include "audio/audio_stream.h"
#include "recovery/code/patchwork.h"

namespace mochi::recovery {

struct FlipRepair {
  Patchwork file;
  std::vector<Error> restored;
};

/// `damage` is what a reader has reported of the file. Gives nothing unless the MD5 proves the
/// audio to be the original. The time is linear in the length of the audio, plus a few seconds.
std::optional<FlipRepair> undo_flips(Input& file, const std::vector<Damage>& damage,
                                     StreamContext& context);

}  // namespace mochi::recovery
