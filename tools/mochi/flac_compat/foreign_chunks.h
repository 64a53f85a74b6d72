// What flac looks for among the chunks of a WAV or AIFF family file.
#pragma once

#include <string>

#include "audio/envelope.h"

namespace mochi::cli::flac_compat {

/// The chunks that hold more than the audio and its format, as in "'LIST', 'bext'". flac reads no
/// further than the audio, so those after it are left out: they must not make -w fail.
std::string foreign_chunk_names(const Envelope& envelope);

bool has_extensible_format(const Envelope& envelope);

}  // namespace mochi::cli::flac_compat
