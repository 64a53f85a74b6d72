// What a program needs to know of a file format in order to choose one and to name its files.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "mochi/audio.h"
#include "mochi/export.h"

namespace mochi {

/// The format to write for a name with this extension, which has no dot and may be in any case.
MOCHI_API std::optional<FileFormat> format_for_extension(std::string_view extension);

/// Such as "flac". Throws kUsage for kOther.
MOCHI_API std::string usual_extension(FileFormat format);

/// Why `format` cannot hold this audio, as in "FLAC cannot hold floating-point samples". Nothing if
/// no obstacle is known.
MOCHI_API std::optional<std::string> obstacle_to_holding(FileFormat format,
                                                         const AudioFormat& audio);

}  // namespace mochi
