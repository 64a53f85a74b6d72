// An Envelope as FLAC's application blocks; docs/files.md has the layout.
#pragma once

#include <span>
#include <vector>

#include "audio/audio_stream.h"

namespace mochi::containers {

/// Whether the envelope is just what a fresh WAV file of this length gets, and needs no storing.
bool has_plain_envelope(const Description& description);

/// Whether a block's type and ID are those of kept chunks, in either layout, or of their checksums.
bool holds_kept_chunks(const Block& block);

/// In flac's foreign-metadata layout where that can say it all, and in our own where not. A block
/// of checksums comes last.
std::vector<Block> envelope_to_blocks(const Description& description);

/// Gives `description` the envelope in the `stored` blocks, flac's or ours, and all the others as
/// its metadata blocks. Chunks that do not fit the audio stay among those, with a note. Chunks that
/// fail their checksums are damage.
void envelope_from_blocks(std::span<const Block> stored, Description& description,
                          StreamContext& context);

}  // namespace mochi::containers
