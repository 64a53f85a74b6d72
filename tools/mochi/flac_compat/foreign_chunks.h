// What flac looks for among the chunks of an uncompressed file.
#pragma once

#include <string>

#include "audio/audio_stream.h"

namespace mochi::cli::flac_compat {

/// The chunks that hold more than the audio and its format, as in "'LIST', 'bext'".
std::string foreign_chunk_names(const Envelope& envelope);

/// Whether a compressed file has kept chunks, and checksums for them.
bool has_chunk_checksums(const AudioReader& reader);

bool has_extensible_format(const Envelope& envelope);

}  // namespace mochi::cli::flac_compat
