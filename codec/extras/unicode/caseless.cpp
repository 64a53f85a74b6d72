#include <utf8proc.h>

#include <algorithm>
#include <vector>

#include "base/bytes.h"
#include "metadata/text.h"
#include "metadata/unicode.h"
#include "platform/dynamic/import.h"

namespace mochi {

MOCHI_IMPORT("comparing text that is not ASCII needs utf8proc", utf8proc_decompose);

std::string caseless(std::string_view text) {
  const ByteView bytes = as_bytes(text);
  if (std::ranges::all_of(bytes, [](uint8_t byte) { return byte < 0x80; })) return upper_case(text);
  std::vector<utf8proc_int32_t> codes(1);
  const auto decompose = [&] {  // Returns how many codes there are, even if they do not fit.
    return utf8proc_decompose(
        bytes.data(), std::ssize(bytes), codes.data(), std::ssize(codes),
        static_cast<utf8proc_option_t>(UTF8PROC_DECOMPOSE | UTF8PROC_CASEFOLD));
  };
  const utf8proc_ssize_t count = decompose();
  if (count < 0) return upper_case(text);
  codes.resize(count);
  decompose();
  std::string folded;
  for (const utf8proc_int32_t code : codes) append_character(folded, code);
  return upper_case(folded);
}

}  // namespace mochi
