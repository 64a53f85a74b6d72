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

/// Stores the envelope in flac's foreign-metadata layout if that can hold all of it, and otherwise
/// in mochi's own. A block of checksums comes last.
std::vector<Block> envelope_to_blocks(const Description& description);

/// Sorts a FLAC file's `stored` blocks into the envelope and the metadata blocks of `description`.
/// Kept chunks that do not fit the audio stay among the metadata blocks, with a note. Those that
/// fail their checksums are damage.
void envelope_from_blocks(std::span<const Block> stored, Description& description,
                          StreamContext& context);

}  // namespace mochi::containers
