#include "metadata/code_pages.h"

#include <iconv.h>
#include <uchardet.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <memory>
#include <new>
#include <type_traits>

#include "platform/dynamic/import.h"

namespace mochi {
namespace {

[[maybe_unused]] constexpr std::string_view kNeedsUchardet = "guessing a code page needs uchardet";
MOCHI_IMPORT(kNeedsUchardet, uchardet_data_end);
MOCHI_IMPORT(kNeedsUchardet, uchardet_delete);
MOCHI_IMPORT(kNeedsUchardet, uchardet_get_charset);
MOCHI_IMPORT(kNeedsUchardet, uchardet_handle_data);
MOCHI_IMPORT(kNeedsUchardet, uchardet_new);

struct Detected {
  std::string_view name;
  std::string_view superset{};  ///< Windows's, which is what taggers really used.
};

/// The answers that are believed. uchardet takes short Western text for Central European, and short
/// Cyrillic text for code pages that no tagger used, such as ISO-8859-6.
constexpr std::array<Detected, 17> kBelieved = {{
    {"WINDOWS-1251"},
    {"KOI8-R"},
    {"IBM866"},
    {"ISO-8859-5"},
    {"MAC-CYRILLIC", "WINDOWS-1251"},  // The same but for capitals, of which a title has few.
    {"WINDOWS-1253"},
    {"ISO-8859-7"},
    {"WINDOWS-1255"},
    {"ISO-8859-8", "WINDOWS-1255"},
    {"WINDOWS-1256"},
    {"TIS-620", "CP874"},
    {"SHIFT_JIS", "CP932"},
    {"EUC-JP"},
    {"GB18030"},
    {"BIG5", "CP950"},
    {"EUC-KR", "CP949"},
    {"UHC", "CP949"},
}};

constexpr size_t kMostSampleBytes = size_t{64} << 10;

}  // namespace

std::optional<std::string> from_code_page(std::string_view text, const std::string& charset) {
  const iconv_t opened = iconv_open("UTF-8", charset.c_str());
  if (reinterpret_cast<intptr_t>(opened) == -1) return std::nullopt;
  const std::unique_ptr<std::remove_pointer_t<iconv_t>, int (*)(iconv_t)> converter(opened,
                                                                                    iconv_close);
  std::string converted;
  // Returns errno. With no input, it gives up a letter that was held back for its accents.
  const auto convert = [&](char** from, size_t* left) {
    std::array<char, 1024> piece;
    char* to = piece.data();
    size_t room = piece.size();
    const int error = iconv(converter.get(), from, left, &to, &room) == SIZE_MAX ? errno : 0;
    converted.append(piece.data(), to);
    return error;
  };
  for (size_t start = 0; start <= text.size();) {
    const size_t end = std::min(text.find('\0', start), text.size());
    char* from = const_cast<char*>(text.data()) + start;  // iconv only reads it.
    size_t left = end - start;
    int error = E2BIG;
    while (left > 0 && error == E2BIG) error = convert(&from, &left);
    if (left > 0 && error != EINVAL) return std::nullopt;
    convert(nullptr, nullptr);
    if (left > 0) converted += "\uFFFD";
    if (end < text.size()) converted += '\0';
    start = end + 1;
  }
  return converted;
}

std::optional<std::string> detect_code_page(std::string_view text) {
  std::string sample(text.substr(0, kMostSampleBytes));
  std::ranges::replace(sample, '\0', '\n');
  const std::unique_ptr<std::remove_pointer_t<uchardet_t>, void (*)(uchardet_t)> detector(
      uchardet_new(), uchardet_delete);
  if (uchardet_handle_data(detector.get(), sample.data(), sample.size()) != 0) {
    throw std::bad_alloc();
  }
  uchardet_data_end(detector.get());
  const std::string_view name = uchardet_get_charset(detector.get());
  const auto found = std::ranges::find(kBelieved, name, &Detected::name);
  if (found == kBelieved.end()) return std::nullopt;
  return std::string(found->superset.empty() ? found->name : found->superset);
}

}  // namespace mochi
