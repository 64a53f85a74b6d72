#include "metadata/text.h"

#include <algorithm>
#include <bit>
#include <charconv>
#include <utility>

#include "base/bytes.h"

namespace mochi {
namespace {

constexpr char32_t kReplacementCharacter = 0xFFFD;

bool is_scalar_value(char32_t code) { return code < 0xD800 || (code > 0xDFFF && code <= 0x10FFFF); }

size_t utf8_size(char32_t code) { return 1 + (code >= 0x80) + (code >= 0x800) + (code >= 0x10000); }

/// The character that `text`, which is not empty, starts with.
std::optional<char32_t> first_character(std::string_view text) {
  const auto lead = static_cast<uint8_t>(text[0]);
  if (lead < 0x80) return lead;
  const auto size = static_cast<size_t>(std::countl_one(lead));
  if (size < 2 || size > 4 || size > text.size()) return std::nullopt;
  char32_t code = lead & (0x7F >> size);
  for (const uint8_t byte : as_bytes(text.substr(1, size - 1))) {
    if (byte >> 6 != 0b10) return std::nullopt;
    code = code << 6 | (byte & 0x3F);
  }
  return is_scalar_value(code) && utf8_size(code) == size ? std::optional(code) : std::nullopt;
}

/// From UTF-16 or UTF-32, whose units have `size` bytes.
std::string from_wide(std::string_view wide, size_t size, ByteOrder order) {
  const auto unit = [&](size_t at) -> char32_t {
    return at + size <= wide.size() ? codes::load_unsigned(&as_bytes(wide)[at], size, order) : 0;
  };
  std::string text;
  for (size_t at = 0; at + size <= wide.size(); at += size) {
    char32_t code = unit(at);
    if (code >> 10 == 0xD800 >> 10 && unit(at + size) >> 10 == 0xDC00 >> 10) {
      at += size;
      code = 0x10000 + ((code & 0x3FF) << 10 | (unit(at) & 0x3FF));
    }
    append_character(text, code);
  }
  return text;
}

/// Whether the first two pairs of bytes are each a zero, at `high`, and something else.
bool starts_as_utf16(std::string_view text, size_t high) {
  return text.size() >= 4 && text[high] == 0 && text[high + 2] == 0 && text[1 - high] != 0 &&
         text[3 - high] != 0;
}

bool steers_terminal(char32_t code) {
  const bool sets_direction =
      (code >= 0x2028 && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
  return code < ' ' || (code >= 0x7F && code < 0xA0) || sets_direction;
}

void append_escape(std::string& text, uint8_t byte) {
  constexpr std::string_view kDigits = "0123456789abcdef";
  switch (byte) {
    case '\n': text += "\\n"; break;
    case '\r': text += "\\r"; break;
    case '\t': text += "\\t"; break;
    default: text += {'\\', 'x', kDigits[byte / 16], kDigits[byte % 16]};
  }
}

}  // namespace

bool is_utf8(std::string_view text) {
  while (!text.empty()) {
    const std::optional<char32_t> code = first_character(text);
    if (!code) return false;
    text.remove_prefix(utf8_size(*code));
  }
  return true;
}

std::string_view without_utf8_mark(std::string_view text) {
  return text.substr(text.starts_with("\xEF\xBB\xBF") ? 3 : 0);
}

std::optional<std::string> from_unicode(std::string_view text) {
  using namespace std::string_view_literals;
  if (text.starts_with("\xFF\xFE\0\0"sv)) return from_wide(text.substr(4), 4, ByteOrder::kLittle);
  if (text.starts_with("\0\0\xFE\xFF"sv)) return from_wide(text.substr(4), 4, ByteOrder::kBig);
  if (text.starts_with("\xFF\xFE")) return from_wide(text.substr(2), 2, ByteOrder::kLittle);
  if (text.starts_with("\xFE\xFF")) return from_wide(text.substr(2), 2, ByteOrder::kBig);
  if (starts_as_utf16(text, 1)) return from_wide(text, 2, ByteOrder::kLittle);
  if (starts_as_utf16(text, 0)) return from_wide(text, 2, ByteOrder::kBig);
  text = without_utf8_mark(text);
  return is_utf8(text) ? std::optional(std::string(text)) : std::nullopt;
}

std::string from_windows_1252(std::string_view legacy) {
  // Where it differs from Latin-1. Its five unused codes stand for themselves, as in Windows.
  constexpr std::u16string_view kFrom0x80 = u"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";
  static_assert(kFrom0x80.size() == 32);
  std::string text;
  for (const uint8_t byte : as_bytes(legacy)) {
    append_character(text, byte >= 0x80 && byte < 0xA0 ? kFrom0x80[byte - 0x80] : byte);
  }
  return text;
}

std::string to_utf8(std::string_view text) {
  std::optional<std::string> unicode = from_unicode(text);
  return unicode ? std::move(*unicode) : from_windows_1252(without_utf8_mark(text));
}

void append_character(std::string& text, char32_t code) {
  if (!is_scalar_value(code)) code = kReplacementCharacter;
  size_t left = utf8_size(code) - 1;
  text += static_cast<char>(left == 0 ? code : 0xFF80 >> left | code >> 6 * left);
  while (left-- > 0) text += static_cast<char>(0x80 | (code >> 6 * left & 0x3F));
}

std::string printable(std::string_view text) {
  std::string safe;
  while (!text.empty()) {
    const std::optional<char32_t> code = first_character(text);
    const std::string_view character = text.substr(0, code ? utf8_size(*code) : 1);
    if (code && !steers_terminal(*code)) {
      safe += character;
    } else {
      for (const uint8_t byte : as_bytes(character)) append_escape(safe, byte);
    }
    text.remove_prefix(character.size());
  }
  return safe;
}

std::string upper_case(std::string_view text) {
  std::string upper(text);
  for (char& letter : upper) {
    if (letter >= 'a' && letter <= 'z') letter = static_cast<char>(letter - 'a' + 'A');
  }
  return upper;
}

std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size()));
  return text.substr(0, text.find_last_not_of(" \t") + 1);
}

std::string_view take_until(std::string_view& text, std::string_view separators) {
  const std::string_view part = text.substr(0, text.find_first_of(separators));
  text.remove_prefix(std::min(part.size() + 1, text.size()));
  return part;
}

std::optional<uint64_t> whole_number(std::string_view digits, int base) {
  uint64_t value = 0;
  const char* end = digits.data() + digits.size();
  const auto [stop, error] = std::from_chars(digits.data(), end, value, base);
  return error == std::errc() && stop == end ? std::optional(value) : std::nullopt;
}

}  // namespace mochi
