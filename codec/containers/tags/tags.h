// The tags of a chunked file, as Vorbis comments and pictures.
#pragma once

#include <vector>

#include "containers/read/head.h"
#include "metadata/metadata.h"

namespace mochi::containers {

/// ID3v2 wins over INFO and AIFF's text chunks, and those win over ID3v1.
Metadata import_tags(const Envelope& envelope, const Head& head,
                     const std::vector<Chunk>& tail_chunks, Guesses& guesses);

}  // namespace mochi::containers
