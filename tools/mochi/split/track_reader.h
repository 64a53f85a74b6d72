#pragma once

#include <memory>

#include "split/tracks.h"

namespace mochi::cli {

/// Gives the track's audio with its tags and the image's pictures, and throws at the end of a piece
/// that does not have its hash. `input` reads the file of the first piece. It cannot seek.
std::unique_ptr<AudioReader> open_track(const Track& track, Input& input, StreamContext& context);

}  // namespace mochi::cli
