#pragma once

#include "flac/syntax/stream_header.h"

namespace mochi::flac {

/// The size of the Vorbis comment block whose header `input` is at. Some taggers have misstated it.
/// It is what the contents add up to, if that leads on to the audio and the stated size does not.
uint64_t true_comment_size(Input& input, const PlacedBlock& block, const AudioFormat& format);

}  // namespace mochi::flac
