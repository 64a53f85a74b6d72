// Text from files, which may be in any encoding and may be hostile.
#pragma once

#include <string>
#include <string_view>

namespace mochi {

/// Strictly: no overlong forms, no surrogates, nothing above U+10FFFF.
bool is_utf8(std::string_view text);

/// Decodes UTF-8, UTF-16 or UTF-32 by its byte-order mark, which is dropped. Text without one is
/// taken for UTF-16 if it starts with two Latin letters in it, for UTF-8 if it is valid as such,
/// and else for Windows-1252. The result is always valid UTF-8.
std::string to_utf8(std::string_view text);

/// Makes any bytes safe to show on one line of a terminal. Control codes (C0, DEL, C1), controls
/// of the text's direction and bytes that are not UTF-8 become escapes such as \n and \x1b.
std::string printable(std::string_view text);

/// Of ASCII letters only, whatever the locale.
std::string upper_case(std::string_view text);

}  // namespace mochi
