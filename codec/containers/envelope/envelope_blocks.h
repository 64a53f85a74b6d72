// An Envelope as FLAC's application blocks; docs/files.md has the layout.
#pragma once

#include <vector>

#include "audio/audio_stream.h"

namespace mochi::containers {

/// Whether the envelope is just what a fresh WAV file of this length gets, and needs no storing.
bool has_plain_envelope(const Description& description);

/// In flac's foreign-metadata layout where that can say it all, and in our own where not.
std::vector<Block> envelope_to_blocks(const Description& description);

/// Moves such blocks, flac's or ours, from the metadata into the envelope. Blocks that do not fit
/// the audio stay where they are, with a note.
void envelope_from_blocks(Description& description, StreamContext& context);

}  // namespace mochi::containers
