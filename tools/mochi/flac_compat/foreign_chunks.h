// What flac looks for among the chunks of an uncompressed file.
#pragma once

#include <string>

#include "audio/envelope.h"

namespace mochi::cli::flac_compat {

/// The chunks that hold more than the audio and its format, as in "'LIST', 'bext'".
std::string foreign_chunk_names(const Envelope& envelope);

bool has_extensible_format(const Envelope& envelope);

}  // namespace mochi::cli::flac_compat
