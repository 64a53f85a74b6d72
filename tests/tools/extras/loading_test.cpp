// The extras' libraries are loaded when they are first needed, and only then.
#include "support/catch.h"
#include "tools/fixture.h"

namespace mochi::test {
namespace {

TEST_CASE_METHOD(WithWav,
                 "an extra that cannot be loaded is refused by name, and nothing else is") {
  const auto [file, name, command] = GENERATE(table<std::string, std::string, std::string>({
      {"libogg", "libogg", "encode a.wav -o b.oga"},
      {"libsndfile", "libsndfile", "decode a.flac -o b.voc"},
      {"libebur128", "libebur128", "tag --replay-gain a.flac"},
      {"libtag", "TagLib", "decode a.flac -o b.aiff"},
      {"libuchardet", "uchardet", "split cyrillic.cue -o b"},
      {"libutf8proc", "utf8proc", "split accented.cue -o b"},
  }));
  CAPTURE(command);
  put("cyrillic.cue", "TITLE \xD0\xE5\xEA\xE0\nFILE a.wav WAVE\nTRACK 1\nINDEX 1 0");
  put("accented.cue", "FILE É.wav WAVE\nTRACK 1\nINDEX 1 0");
  put("é.wav", wav);
  // The loader looks here first, and gives up at a file that is no library.
  for (int version = 0; version < 10; ++version) {
    put("broken/" + file + ".so." + std::to_string(version), "");
  }
  const std::string without_library = "LD_LIBRARY_PATH=broken mochi ";
  ok(without_library + "encode -T TITLE=Tide a.wav");
  const Result refusal = run(without_library + command);
  CHECK(refusal.status == 3);
  CHECK(refusal.says("needs " + name + ", which cannot be loaded"));
  ok("mochi " + command);
}

TEST_CASE_METHOD(WithWav, "a copy of the program takes the module beside it, not the built one") {
  ok("cp \"$(command -v mochi)\" copy && ./copy encode -T TITLE=Tide a.wav");
  CHECK(as_text(get("copy")).find(MOCHI_BUILD_DIR "/codec/mochi/") == std::string_view::npos);
  ok("cp -r '" MOCHI_BUILD_DIR "/codec/mochi' . && ./copy decode a.flac -o b.aiff");
  CHECK(as_text(get("b.aiff")).find("TIT2") != std::string_view::npos);
}

}  // namespace
}  // namespace mochi::test
