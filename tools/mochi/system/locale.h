#pragma once

#include <string>

namespace mochi::cli {

/// The encoding of the user's locale, or nothing if that is UTF-8 or ASCII.
std::string legacy_locale_charset();

/// An argument in UTF-8. One that is valid as such stays, whatever the locale claims; any other is
/// read in the locale's encoding, or failing that as Windows-1252.
std::string argument_to_utf8(const std::string& text);

}  // namespace mochi::cli
