#include "metadata/cue_sheet.h"
#include "metadata/picture.h"
#include "metadata/text.h"
#include "support/catch.h"
#include "support/streams.h"

namespace mochi::test {
namespace {

using namespace std::string_literals;

TEST_CASE("only well-formed UTF-8 passes") {
  CHECK(is_utf8("aé声𝄞\0"s));
  for (const char* bad :
       {"\x80", "\xC3", "\xC3(", "\xC0\xAF", "\xED\xA0\x80", "\xF4\x90\x80\x80"}) {
    CHECK(!is_utf8(bad));
  }
}

TEST_CASE("text in common encodings becomes UTF-8") {
  CHECK(to_utf8("aé声𝄞") == "aé声𝄞");
  CHECK(to_utf8("\xEF\xBB\xBFé") == "é");
  CHECK(to_utf8("\xC9t\xE9 \x80\x9F") == "Été €Ÿ");
  CHECK(to_utf8("\xFF\xFE\xE9\0\x34\xD8\x1E\xDD"s) == "é𝄞");
  CHECK(to_utf8("\xFE\xFF\x58\xF0\xD8\x34"s) == "声\uFFFD");
  CHECK(to_utf8("\xFF\xFE\0\0\x1E\xD1\1\0"s) == "𝄞");
  CHECK(to_utf8("h\0i\0"s) == "hi");
  CHECK(to_utf8("\0h\0i"s) == "hi");
}

TEST_CASE("printable text cannot steer a terminal") {
  CHECK(printable("Été 声") == "Été 声");
  CHECK(printable("a\n\x1B[2J\x7F\0"s) == R"(a\n\x1b[2J\x7f\x00)");
  CHECK(printable("\xC2\x9B \x9B \xE2\x80\xA8") == R"(\xc2\x9b \x9b \xe2\x80\xa8)");
}

std::string measures_of(const std::string& image) {
  const Picture picture = picture_from_image(as_bytes(image)).value_or(Picture());
  return picture.media_type + ' ' + std::to_string(picture.width) + 'x' +
         std::to_string(picture.height) + 'x' + std::to_string(picture.depth) + '/' +
         std::to_string(picture.colors);
}

std::string avif_box(const std::string& name, const std::string& body) {
  return "\0\0\0"s + static_cast<char>(8 + body.size()) + name + body;
}

TEST_CASE("images are measured by their headers") {
  const std::string png = "\x89PNG\r\n\x1A\n\0\0\0\x0DIHDR\0\0\1\0\0\0\0\x10"s;
  CHECK(measures_of(png + "\x10\6\0\0\0crc."s) == "image/png 256x16x64/0");
  CHECK(measures_of(png + "\4\3\0\0\0crc.\0\0\0\6PLTErgbrgbcrc."s) == "image/png 256x16x24/2");
  CHECK(measures_of(png) == "image/png 0x0x0/0");
  CHECK(measures_of("\xFF\xD8\xFF\xC4\0\3x\xFF\xFF\xC2\0\x08\x08\0\x10\1\0\3"s) ==
        "image/jpeg 256x16x24/0");
  CHECK(measures_of("GIF87a\0\1\x10\0\xF7"s) == "image/gif 256x16x24/256");
  CHECK(measures_of("RIFFsizeWEBPVP8 size...\x9D\1\x2A\0\1\x10\0"s) == "image/webp 256x16x24/0");
  CHECK(measures_of("RIFFsizeWEBPVP8Lsize\x2F\xFF\xC0\3\x10"s) == "image/webp 256x16x32/0");
  CHECK(measures_of("RIFFsizeWEBPVP8Xsize\0\0\0\0\xFF\0\0\x0F\0\0"s) == "image/webp 256x16x24/0");
  CHECK(measures_of("BMsize....from\x28\0\0\0\0\1\0\0\xF0\xFF\xFF\xFF\1\0\x20\0"s) ==
        "image/bmp 256x16x32/0");
  const std::string properties =
      avif_box("ispe", "\0\0\0\0\0\0\1\0\0\0\0\x10"s) + avif_box("pixi", "\0\0\0\0\3\n\n\n"s);
  CHECK(
      measures_of(avif_box("ftyp", "avif") +
                  avif_box("meta", "\0\0\0\0"s + avif_box("iprp", avif_box("ipco", properties)))) ==
      "image/avif 256x16x30/0");
  CHECK(!picture_from_image(as_bytes("BMW is not a kind of image")));
}

TEST_CASE("a picture goes to a block and back") {
  Picture picture = {4, "a/b", "é", 1, 2, 3, 4, {9}};
  Block block = write_picture(picture);
  CHECK(as_text(block.body) ==
        "\0\0\0\4\0\0\0\3a/b\0\0\0\2é\0\0\0\1\0\0\0\2\0\0\0\3\0\0\0\4\0\0\0\1\x09"s);
  CHECK(read_picture(block.body) == picture);
  block.body = Bytes(block.body.begin(), block.body.end() - 1);
  CHECK(failure_of([&] { read_picture(block.body); }) == ErrorKind::kDamaged);
  picture.data.resize(kMaxBlockBytes);
  CHECK(failure_of([&] { write_picture(picture); }) == ErrorKind::kUnsupported);
}

TEST_CASE("a new picture must follow the specification") {
  const auto png = [](uint32_t type, char side) {
    const std::string image =
        "\x89PNG\r\n\x1A\n\0\0\0\x0DIHDR\0\0\0"s + side + "\0\0\0"s + side + "\x08\2\0\0\0crc."s;
    return Picture{.type = type, .data = Bytes(image.begin(), image.end())};
  };
  const std::vector<Picture> others = {checked_picture(png(2, 64)), checked_picture(png(3, 64))};
  CHECK(others[0] == Picture{2, "image/png", "", 64, 64, 24, 0, png(2, 64).data});
  CHECK(checked_picture(png(1, 32), others).type == 1);
  CHECK(checked_picture(png(3, 32), others).type == 3);
  CHECK(checked_picture({.type = 1, .media_type = "image/png", .data = png(1, 32).data}).type == 1);
  for (const Picture& wrong : {png(1, 33), png(2, 32), png(21, 32), Picture{.data = {1, 2}},
                               Picture{1, "image/gif", "", 32, 32}, Picture{3, "image/é"},
                               Picture{3, "image/png", "\xE9"}}) {
    CHECK(failure_of([&] { checked_picture(wrong, others); }) == ErrorKind::kUsage);
  }
}

constexpr std::string_view kCueText = R"(REM GENRE "Track 5"
CATALOG 1234567890123
FILE "index 01.wav" WAVE
  TRACK 01 MODE1/2352
    INDEX 01 00:00:00
  TRACK 02 AUDIO
    TITLE "Two"
    FLAGS DCP PRE
    ISRC USABC1234567
    INDEX 00 00:03:00
    INDEX 01 00:04:10
)";

CueSheet cd_sheet(std::string_view text) { return parse_cue_sheet(text, 44100, 441'000, true); }

TEST_CASE("a cue sheet becomes tracks, and a block") {
  const CueSheet sheet = cd_sheet(kCueText);
  CHECK(sheet == CueSheet{"1234567890123",
                          88200,
                          true,
                          {{1, 0, "", false, false, {{1, 0}}},
                           {2, 132'300, "USABC1234567", true, true, {{0, 0}, {1, 49'980}}},
                           {170, 441'000}}});
  const Block block = write_cue_sheet(sheet);
  Bytes body(block.body.begin(), block.body.end());
  REQUIRE(body.size() == 396 + 3 * 36 + 3 * 12);
  CHECK(as_text(body).substr(128, 9) == "\0\0\0\0\0\1\x58\x88\x80"s);
  CHECK(as_text(body).substr(444, 22) == "\0\0\0\0\0\2\4\xCC\2USABC1234567\x40"s);
  CHECK(read_cue_sheet(body) == sheet);
  body.pop_back();
  CHECK(failure_of([&] { read_cue_sheet(body); }) == ErrorKind::kDamaged);
}

TEST_CASE("a cue sheet means the same however it was saved") {
  const auto rewritten = [](std::string text, const std::function<std::string(char)>& change) {
    for (const char letter : kCueText) text += change(letter);
    return text;
  };
  for (const std::string& text : {
           rewritten("\xEF\xBB\xBF", [](char c) { return c == '\n' ? "\r\n"s : ""s + c; }),
           rewritten("TITLE \xC9t\xE9\r", [](char c) { return c == '\n' ? "\r"s : ""s + c; }),
           rewritten("\xFF\xFE", [](char c) { return c + "\0"s; }),
           rewritten("", [](char c) { return c == ' ' ? "\t\xC2\xA0"s : ""s + c; }),
           rewritten("", [](char c) { return std::string(1, c >= 'A' && c <= 'Z' ? c + 32 : c); }),
       }) {
    CHECK(cd_sheet(text) == cd_sheet(kCueText));
  }
}

TEST_CASE("beyond CDs, times have more forms and the lead-out another number") {
  const CueSheet sheet =
      parse_cue_sheet("TRACK 5 AUDIO\nINDEX 1 100\nTRACK 9 AUDIO\nINDEX 0 0:01.5\nINDEX 1 0:02:15",
                      48000, 200'000, false);
  CHECK(sheet == CueSheet{"",
                          0,
                          false,
                          {{5, 100, "", true, false, {{1, 0}}},
                           {9, 72'000, "", true, false, {{0, 0}, {1, 33'600}}},
                           {255, 200'000}}});
  const CueSheet off_sector = parse_cue_sheet(kCueText, 44100, 441'001, true);
  CHECK(!off_sector.is_cd);
  CHECK(off_sector.tracks.back().number == 255);
  CHECK(cd_sheet("REM FLAC__lead-in 176400\n"s.append(kCueText)).lead_in == 176'400);
}

TEST_CASE("a pregap may have no length, but every track has an INDEX 01") {
  const std::string start =
      "TRACK 01 AUDIO\nINDEX 01 00:00:00\nTRACK 02 AUDIO\nINDEX 00 00:01:00\n";
  CHECK(cd_sheet(start + "INDEX 01 00:01:00").tracks.at(1).indexes ==
        std::vector<CueIndex>{{0, 0}, {1, 0}});
  for (const char* rest : {"", "TRACK 03 AUDIO\nINDEX 01 00:02:00", "INDEX 01 00:00:74"}) {
    CHECK(failure_of([&] { cd_sheet(start + rest); }) == ErrorKind::kDamaged);
  }
}

TEST_CASE("a cue sheet's spaces may be those of its code page") {
  const std::string text =
      "TRACK\x81\x40"
      "01 AUDIO\nINDEX 01 00:00:00";
  CHECK(parse_cue_sheet(text, 44100, 441'000, true, "CP932").tracks.size() == 2);
}

TEST_CASE("a wrong cue sheet is refused by its line") {
  const std::string line =
      GENERATE("TRACK 3 AUDIO", "TRACK 2 AUDIO", "TRACK x", "INDEX 03 00:01:00",
               "INDEX 02 00:00:00", "INDEX 02 00:60:00", "INDEX 02 588", "ISRC short",
               "ISRC AB:;<=>?@123", "CATALOG 123", "REM FLAC__lead-out 170 588");
  const Error error = error_of([&] {
                        cd_sheet("TRACK 01 AUDIO\r\nINDEX 01 00:00:00\r\n" + line);
                      }).value_or(Error(ErrorKind::kUsage, ""));
  CHECK(error.kind() == ErrorKind::kDamaged);
  CHECK(std::string(error.what()).starts_with("line 3 "));
  CHECK(failure_of([] { cd_sheet("not a cue sheet"); }) == ErrorKind::kDamaged);
}

}  // namespace
}  // namespace mochi::test
