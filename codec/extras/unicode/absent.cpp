// In place of this folder, in a build without utf8proc.
#include "metadata/text.h"
#include "metadata/unicode.h"

namespace mochi {

std::string caseless(std::string_view text) { return upper_case(text); }

}  // namespace mochi
