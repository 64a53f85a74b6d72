#include "system/locale.h"

#include <iconv.h>
#include <langinfo.h>

#include <clocale>
#include <cstdint>
#include <optional>

#include "metadata/text.h"

namespace mochi::cli {
namespace {

std::optional<std::string> from_locale(std::string text) {
  const locale_t locale = newlocale(LC_CTYPE_MASK, "", nullptr);
  if (locale == nullptr) return std::nullopt;
  const iconv_t converter = iconv_open("UTF-8", nl_langinfo_l(CODESET, locale));
  freelocale(locale);
  if (reinterpret_cast<intptr_t>(converter) == -1) return std::nullopt;

  std::string converted(4 * text.size(), '\0');
  char* from = text.data();
  char* to = converted.data();
  size_t left = text.size();
  size_t room = converted.size();
  const bool is_whole = iconv(converter, &from, &left, &to, &room) == 0;
  iconv_close(converter);
  converted.resize(converted.size() - room);
  return is_whole ? std::optional(converted) : std::nullopt;
}

}  // namespace

std::string argument_to_utf8(const std::string& text) {
  return is_utf8(text) ? text : from_locale(text).value_or(to_utf8(text));
}

}  // namespace mochi::cli
