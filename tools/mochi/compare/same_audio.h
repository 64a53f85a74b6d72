#pragma once

#include <optional>
#include <string>

#include "system/files.h"

namespace mochi::cli {

/// How the audio in `copy` differs from that in `original`, if it does. The container may change,
/// and integers may gain or lose low bits that are zero.
std::optional<std::string> audio_difference(const fs::path& original, const fs::path& copy);

}  // namespace mochi::cli
