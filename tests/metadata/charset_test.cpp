#include "metadata/charset.h"

#include <string>

#include "support/catch.h"

namespace mochi::test {
namespace {

using namespace std::string_literals;

const std::string kEveningIn1251 =
    "\xD2\xE8\xF5\xE8\xE9 \xE2\xE5\xF7\xE5\xF0 \xED\xE0\xE4 \xF0\xE5\xEA\xEE\xE9";

bool has(const std::string& note, const std::string& words) {
  return note.find(words) != std::string::npos;
}

TEST_CASE("only code pages that extend ASCII can be named") {
  for (const char* name : {"CP1250", "windows-1252", "Shift_JIS", "koi8-r", "UTF-8"}) {
    CHECK(is_known_charset(name));
  }
  for (const char* name : {"", "klingon", "UTF-16", "CP037", "ASCII//IGNORE"}) {
    CHECK(!is_known_charset(name));
  }
  for (const uint16_t number : {437, 932, 1004, 1251, 10000, 20866, 28592, 51932, 54936, 65001}) {
    CHECK(is_known_charset(charset_of_code_page(number)));
  }
}

TEST_CASE("a named code page beats a declared one, and neither is a guess") {
  const std::string lodz = "\xA3\xF3\x64\x9F";
  for (const DecodedText& decoded :
       {decode_legacy_text(lodz, "CP1250", "CP1251"), decode_legacy_text(lodz, "", "CP1250")}) {
    CHECK(decoded.text == "Łódź");
    CHECK(decoded.note.empty());
  }
  // iconv holds the last Hebrew letter back, in case points follow.
  CHECK(decode_legacy_text("\xF9\xEC\0\xE5\xED"s, "CP1255").text == "של\0ום"s);
  CHECK(decode_legacy_text("\x96\xE9\x82\0\x93\xB9"s, "CP932").text == "夜\uFFFD\0道"s);
  CHECK(decode_legacy_text(std::string(5000, '\xE0'), "CP1251").text.size() == 10'000);
}

TEST_CASE("a code page that does not fit is named, and another is guessed") {
  const DecodedText decoded = decode_legacy_text(kEveningIn1251, "UTF-8");
  CHECK(decoded.text == "Тихий вечер над рекой");
  CHECK(has(decoded.note, "cannot be read as UTF-8"));
  CHECK(has(decoded.note, "WINDOWS-1251"));
  CHECK(decoded.note.ends_with(kCharsetAdvice));
}

TEST_CASE("Latin script stays Windows-1252") {
  CHECK(decode_legacy_text("\xC9t\xE9 \xE0 K\xF6ln", "").text == "Été à Köln");
  CHECK(decode_legacy_text("Don\x92t", "").text == "Don’t");
  CHECK(has(decode_legacy_text("Bj\xF6rk", "").note, "Windows-1252"));
  const DecodedText unknown = decode_legacy_text("\xC0\xC9\xCE", "");
  CHECK(unknown.text == "ÀÉÎ");
  CHECK(has(unknown.note, "nothing else could be guessed"));
  CHECK(unknown.note.ends_with(kCharsetAdvice));
}

TEST_CASE("a text file in Unicode needs no code page") {
  CHECK(decode_text_file("\xFF\xFE\xF0\x58", "CP1251").text == "声");
  CHECK(decode_text_file("声", "CP1251").text == "声");
  CHECK(decode_text_file("声", "").note.empty());
  CHECK(decode_text_file("\xEF\xBB\xBFTITLE \xC9t\xE9", "").text == "TITLE Été");
  CHECK(decode_text_file(kEveningIn1251 + "\r\n", "").text == "Тихий вечер над рекой\r\n");
}

}  // namespace
}  // namespace mochi::test
