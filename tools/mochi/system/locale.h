#pragma once

#include <string>

namespace mochi::cli {

/// An argument in UTF-8. One that is valid as such stays, whatever the locale claims; any other is
/// read in the locale's encoding, or failing that as Windows-1252.
std::string argument_to_utf8(const std::string& text);

}  // namespace mochi::cli
