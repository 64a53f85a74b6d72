// Reads any file of the WAV and AIFF families.
#pragma once

#include "containers/containers.h"
#include "containers/family.h"

namespace mochi::containers {

/// The file of `family` starts `prefix` bytes ahead in `input`.
std::unique_ptr<AudioReader> open_chunk_reader(Input& input, uint64_t prefix, const Family& family,
                                               const ReadOptions& options, Context& context);

}  // namespace mochi::containers
