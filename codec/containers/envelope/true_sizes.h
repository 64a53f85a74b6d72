#pragma once

#include "audio/audio_stream.h"

namespace mochi::containers {

/// The envelope of a file of known length, with sizes that fit the audio that was found in it, and
/// without an incomplete last frame. All its other chunks stay. WAV of over 4 GiB becomes RF64.
Envelope with_true_sizes(const Envelope& envelope, const AudioFormat& format, uint64_t frames);

/// Whether what follows the stated end of the audio is no chunk and no tag, and may be more audio.
bool ends_in_bare_audio(const Description& description);

}  // namespace mochi::containers
