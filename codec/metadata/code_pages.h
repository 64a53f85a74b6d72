// What extras/charset knows of code pages. Without it, both functions give nothing.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace mochi {

/// `text` in UTF-8, if `charset` is a name of iconv's and the text is valid in it. A character that
/// a NUL or the end cuts short, as fields of a fixed size do, becomes U+FFFD.
std::optional<std::string> from_code_page(std::string_view text, const std::string& charset);

/// The code page of a script other than Latin that `text` is likely to be in.
std::optional<std::string> detect_code_page(std::string_view text);

}  // namespace mochi
