// Audio files that mochi recognises only to refuse them.
#pragma once

#include <optional>
#include <string_view>

#include "base/bytes.h"

namespace mochi::containers {

/// Enough for three frames of any MPEG stream.
inline constexpr size_t kCompressedProbeBytes = size_t{20} << 10;

/// The name of the lossy or foreign format that starts with `bytes`.
std::optional<std::string_view> compressed_format(ByteView bytes);

/// Whether this is the extension, in any case, of such a format.
bool is_other_codec_extension(std::string_view extension);

}  // namespace mochi::containers
