#include "metadata/charset.h"

#include <optional>
#include <utility>

#include "base/bytes.h"
#include "metadata/code_pages.h"
#include "metadata/text.h"

namespace mochi {
namespace {

bool is_windows_1252(const std::string& name) {
  return upper_case(name) == "CP1252" || upper_case(name) == "WINDOWS-1252";
}

std::optional<std::string> from_charset(std::string_view text, const std::string& name) {
  if (is_windows_1252(name)) return from_windows_1252(text);
  std::optional<std::string> converted =
      is_known_charset(name) ? from_code_page(text, name) : std::nullopt;
  return converted && is_utf8(*converted) ? std::move(converted) : std::nullopt;
}

/// In Latin script, accented letters come one or two at a time among plain ones. A detector may
/// still pair each with its neighbour, and find Chinese.
bool looks_latin(std::string_view text) {
  size_t plain = 0;
  size_t accented = 0;
  size_t run = 0;
  for (const uint8_t byte : as_bytes(text)) {
    run = byte < 0x80 ? 0 : run + 1;
    if (run > 2) return false;
    accented += byte >= 0x80;
    plain += byte >= 'A' && byte <= 'z';
  }
  return accented <= 1 || 2 * accented <= plain;
}

/// The note says how the text was read.
DecodedText guess_text(std::string_view text) {
  if (looks_latin(text)) return {from_windows_1252(text), "was taken for Windows-1252"};
  if (const std::optional<std::string> detected = detect_code_page(text)) {
    if (std::optional<std::string> converted = from_charset(text, *detected)) {
      return {std::move(*converted), "was taken for " + *detected};
    }
  }
  return {from_windows_1252(text), "was read as Windows-1252, as nothing else could be guessed"};
}

}  // namespace

bool is_known_charset(const std::string& name) {
  if (is_windows_1252(name)) return true;
  // To iconv, no name means the locale's, and a slash starts options that drop characters.
  if (name.empty() || name.find('/') != std::string::npos) return false;
  return from_code_page("Az=09", name) == "Az=09";
}

std::string charset_of_code_page(uint16_t number) {
  constexpr uint16_t kBeforeIso8859 = 28590;
  if (number > kBeforeIso8859 && number <= kBeforeIso8859 + 16) {
    return "ISO-8859-" + std::to_string(number - kBeforeIso8859);
  }
  switch (number) {
    case 1004: return "CP1252";  // OS/2's name for it.
    case 10000: return "MACINTOSH";
    case 10007: return "MAC-CYRILLIC";
    case 20866: return "KOI8-R";
    case 21866: return "KOI8-U";
    case 20932:
    case 51932: return "EUC-JP";
    case 51949: return "EUC-KR";
    case 54936: return "GB18030";
    case 65001: return "UTF-8";
    default: return "CP" + std::to_string(number);
  }
}

DecodedText decode_legacy_text(std::string_view text, const std::string& charset,
                               const std::string& declared) {
  std::string unfit;
  const auto noted = [&](const std::string& outcome) {
    return "text that is not Unicode " + unfit + outcome + "; if it looks wrong, " +
           std::string(kCharsetAdvice);
  };
  for (const std::string& name : {charset, declared}) {
    if (name.empty()) continue;
    if (std::optional<std::string> converted = from_charset(text, name)) {
      return {std::move(*converted), unfit.empty() ? "" : noted("was taken for " + name)};
    }
    unfit += "cannot be read as " + printable(name) + " and ";
  }
  DecodedText guess = guess_text(text);
  guess.note = noted(guess.note);
  return guess;
}

DecodedText decode_text_file(std::string_view text, const std::string& charset) {
  std::optional<std::string> unicode = from_unicode(text);
  return unicode ? DecodedText{std::move(*unicode)}
                 : decode_legacy_text(without_utf8_mark(text), charset);
}

}  // namespace mochi
