// Readers that change what another reader gives.
#pragma once

#include <functional>
#include <memory>

#include "audio/audio_stream.h"

namespace mochi {

/// `change` sees the description at the start, and again as it is at the end.
std::unique_ptr<AudioReader> edit(std::unique_ptr<AudioReader> reader,
                                  std::function<void(Description&)> change);

/// Only the frames from `first` up to `end`. An excerpt has no envelope, and its time reference
/// is that of its own first frame.
/// With `reads_to_end`, the rest is read too, so that `reader` checks it and learns its length.
std::unique_ptr<AudioReader> excerpt(std::unique_ptr<AudioReader> reader, uint64_t first,
                                     std::optional<uint64_t> end, bool reads_to_end = false);

}  // namespace mochi
