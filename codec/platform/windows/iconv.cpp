#include "platform/windows/libc/iconv.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <cerrno>
#include <charconv>
#include <cstdint>

#include "platform/windows/calls.h"

struct CodePage {
  UINT number;
  UINT longest_character;
};

namespace mochi::platform {
namespace {

struct PageName {
  std::string_view name;
  UINT number;
};

/// In capitals, with no punctuation.
constexpr auto kPageNames = std::to_array<PageName>({
    {"UTF8", CP_UTF8}, {"ASCII", 20127},  {"USASCII", 20127},     {"LATIN1", 28591},
    {"LATIN2", 28592}, {"LATIN9", 28605}, {"KOI8R", 20866},       {"KOI8U", 21866},
    {"TIS620", 874},   {"SHIFTJIS", 932}, {"SJIS", 932},          {"EUCJP", 20932},
    {"GB2312", 936},   {"GBK", 936},      {"GB18030", 54936},     {"BIG5", 950},
    {"EUCKR", 949},    {"UHC", 949},      {"MACCYRILLIC", 10007}, {"MACINTOSH", 10000},
});

/// Prefixes of names such as "CP1251". The page is the name's number plus the number given here.
constexpr auto kPageFamilies =
    std::to_array<PageName>({{"CP", 0}, {"WINDOWS", 0}, {"IBM", 0}, {"ISO8859", 28590}});

std::optional<UINT> page_number(std::string_view spelling) {
  std::string name;
  for (const unsigned char letter : spelling) {
    if (letter != '-' && letter != '_') name += static_cast<char>(std::toupper(letter));
  }
  const auto known = std::ranges::find(kPageNames, name, &PageName::name);
  if (known != kPageNames.end()) return known->number;
  for (const auto& [family, first] : kPageFamilies) {
    if (!name.starts_with(family)) continue;
    uint16_t number = 0;
    const char* const end = name.data() + name.size();
    if (std::from_chars(name.data() + family.size(), end, number).ptr == end) return first + number;
  }
  return std::nullopt;
}

std::optional<CodePage> find_page(std::string_view name) {
  constexpr UINT kGb18030 = 54936;
  constexpr UINT kGbk = 936;  // All of GB18030's two-byte characters, where that is missing.
  std::optional<UINT> number = page_number(name);
  if (number == kGb18030 && !IsValidCodePage(kGb18030)) number = kGbk;
  CPINFO facts;
  if (!number || !IsValidCodePage(*number) || !GetCPInfo(*number, &facts)) return std::nullopt;
  return CodePage{*number, facts.MaxCharSize};
}

/// Empty unless `bytes` are valid and whole.
std::string character_from(const CodePage& page, std::string_view bytes) {
  std::array<wchar_t, 8> wide;
  const int length = MultiByteToWideChar(page.number, MB_ERR_INVALID_CHARS, bytes.data(),
                                         static_cast<int>(bytes.size()), wide.data(), wide.size());
  return utf8_from({wide.data(), static_cast<size_t>(length)});
}

/// Converts one character. Returns 0, or iconv's errno.
int convert_character(const CodePage& page, char*& from, size_t& left, char*& to, size_t& room) {
  for (size_t size = 1; size <= page.longest_character; ++size) {
    if (size > left) return EINVAL;
    const std::string character = character_from(page, {from, size});
    if (character.empty()) continue;
    if (character.size() > room) return E2BIG;
    to = std::ranges::copy(character, to).out;
    room -= character.size();
    from += size;
    left -= size;
    return 0;
  }
  return EILSEQ;
}

}  // namespace
}  // namespace mochi::platform

iconv_t iconv_open(const char* to, const char* from) {
  const std::optional<CodePage> page = mochi::platform::find_page(from);
  if (page && mochi::platform::page_number(to) == CP_UTF8) return new CodePage(*page);
  errno = EINVAL;
  return reinterpret_cast<iconv_t>(-1);  // NOLINT(performance-no-int-to-ptr): POSIX says so.
}

size_t iconv(iconv_t page, char** from, size_t* from_left, char** to, size_t* to_left) {
  while (from != nullptr && *from_left > 0) {
    if (const int error =
            mochi::platform::convert_character(*page, *from, *from_left, *to, *to_left)) {
      errno = error;
      return SIZE_MAX;
    }
  }
  return 0;
}

int iconv_close(iconv_t page) {
  delete page;
  return 0;
}
