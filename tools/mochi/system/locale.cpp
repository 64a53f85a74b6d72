#include "system/locale.h"

#include <utility>

#include "metadata/charset.h"
#include "metadata/text.h"
#include "platform/process.h"

namespace mochi::cli {

std::string legacy_locale_charset() {
  const std::string name = platform::locale_charset().value_or("");
  const bool is_legacy = name != "UTF-8" && name != "ANSI_X3.4-1968" && name != "US-ASCII";
  return is_legacy ? name : "";
}

std::string argument_to_utf8(const std::string& text) {
  if (is_utf8(text)) return text;
  DecodedText decoded = decode_legacy_text(text, legacy_locale_charset());
  return decoded.note.empty() ? std::move(decoded.text) : from_windows_1252(text);
}

}  // namespace mochi::cli
