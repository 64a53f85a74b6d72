// Text from files, which may be in any encoding and may be hostile.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace mochi {

/// Strictly: no overlong forms, no surrogates, nothing above U+10FFFF.
bool is_utf8(std::string_view text);

/// Drops UTF-8's byte-order mark, which editors put even before text in a code page.
std::string_view without_utf8_mark(std::string_view text);

/// Decodes UTF-8, UTF-16 or UTF-32 by its byte-order mark, which is dropped. Text without one is
/// taken for UTF-16 if it starts with two Latin letters in UTF-16, and for UTF-8 if it is valid as
/// such. The result is valid UTF-8, as it is of the next two functions.
std::optional<std::string> from_unicode(std::string_view text);
std::string from_windows_1252(std::string_view legacy);
/// From Unicode, or else from Windows-1252. charset.h makes a better guess, and tells of it.
std::string to_utf8(std::string_view text);

/// In UTF-8. What is no character becomes U+FFFD.
void append_character(std::string& text, char32_t code);

/// Makes any bytes safe to show on one line of a terminal. Control codes (C0, DEL, C1), controls
/// of the text's direction and bytes that are not UTF-8 become escapes such as \n and \x1b.
std::string printable(std::string_view text);

/// Of ASCII letters only, whatever the locale.
std::string upper_case(std::string_view text);

/// Without the spaces and tabs around it.
std::string_view trimmed(std::string_view text);

/// Splits off what comes before the first of `separators`, and drops that separator.
std::string_view take_until(std::string_view& text, std::string_view separators);

/// Nothing if the text holds anything but digits, or the number exceeds 64 bits.
std::optional<uint64_t> whole_number(std::string_view digits, int base = 10);

}  // namespace mochi
