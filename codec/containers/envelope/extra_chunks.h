#pragma once

#include <string>
#include <vector>

#include "audio/envelope.h"

namespace mochi::containers {

/// The names of the chunks, before the audio and after it, that would be missed if the envelope
/// were dropped: all but the format, the sizes, the channel layout and fillers. Tags that
/// are in no chunk follow as "ID3" and "APE".
std::vector<std::string> extra_chunk_ids(const Envelope& envelope);

}  // namespace mochi::containers
