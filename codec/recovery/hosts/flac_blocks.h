// FLAC's metadata blocks as places in a file, whatever state their chain is in.
#pragma once

#include <vector>

#include "flac/syntax/stream_header.h"
#include "recovery/code/patchwork.h"

namespace mochi::recovery {

using flac::PlacedBlock;

/// The blocks after STREAMINFO that follow one another from the start of `extent` and lie within
/// it.
std::vector<PlacedBlock> walk_blocks(Input& file, Extent extent, bool stops_at_last = false);
bool fills(const std::vector<PlacedBlock>& blocks, Extent extent);

/// For an extent that `walk_blocks` does not fill: the blocks before the damage and those after it.
std::vector<PlacedBlock> salvage_blocks(Input& file, Extent extent);

/// The size of the ID3v1 and APE tags with which `extent` ends.
uint64_t trailing_tag_bytes(Input& file, Extent extent);

}  // namespace mochi::recovery
