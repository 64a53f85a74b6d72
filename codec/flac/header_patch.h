// Changing a FLAC file's metadata without moving its frames.
#pragma once

#include <cstdint>
#include <optional>

#include "base/input.h"
#include "metadata/metadata.h"

namespace mochi::flac {

struct HeaderPatch {
  uint64_t offset = 0;
  Bytes bytes;  ///< None if nothing changes.
};

/// What to write over a file so that it has `metadata`, at the cost of its padding. There is no
/// such patch if that is too small, or if the file is not native FLAC with a flawless header.
std::optional<HeaderPatch> header_patch(Input& input, const Metadata& metadata);

}  // namespace mochi::flac
