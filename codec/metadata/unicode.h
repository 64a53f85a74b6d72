// What extras/unicode knows of Unicode's cases and normal forms.
#pragma once

#include <string>
#include <string_view>

namespace mochi {

/// A form of valid UTF-8 that is the same for texts which differ only in case or in normal form,
/// such as "É" as one character and "e" with a combining accent. Without the extra, only the case
/// of ASCII letters is disregarded.
std::string caseless(std::string_view text);

}  // namespace mochi
