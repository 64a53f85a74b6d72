// What `mochi flac` does beyond flac 1.4.2.
#include "support/catch.h"
#include "tools/fixture.h"

namespace mochi::test {
namespace {

TEST_CASE_METHOD(WithWav, "flac verb: a chunk dropped after the audio is a warning") {
  Bytes noted = wav;
  append(noted, std::string_view("iXML\4\0\0\0<a/>", 12));
  codes::store(&noted[4], noted.size() - 8, 4, ByteOrder::kLittle);
  put("b.wav", noted);
  for (const char* command :
       {"mochi flac -w --delete-input-file b.wav", "cat b.wav | mochi flac -w - -o b.flac"}) {
    const Result result = run(command);
    CHECK(result.status == 1);
    CHECK(result.says("'iXML'"));
    CHECK(files() == std::vector<std::string>{"a.wav", "b.wav"});
  }
}

TEST_CASE_METHOD(WithWav, "flac verb: kept chunks pick their container") {
  const std::string name = GENERATE("b.aiff", "b.w64", "b.caf", "b.au");
  ok("mochi flac a.wav && mochi decode a.flac -o " + name);
  const Bytes original = get(name);
  ok("mochi flac --keep-foreign-metadata --delete-input-file " + name);
  ok("mochi flac -d --keep-foreign-metadata b.flac");
  CHECK(get(name) == original);
  CHECK(run("mochi flac -d --keep-foreign-metadata b.flac -o c.wav").status == 1);
  ok("mochi flac -d b.flac");
  CHECK(get("b.wav") == wav);
}

TEST_CASE_METHOD(WithWav, "flac verb: checksums of kept chunks are neither added nor dropped") {
  const auto has_checksums = [&](const char* name) {
    const Bytes file = get(name);
    return as_text(file).substr(0, 1000).find("mocs") != std::string_view::npos;
  };
  ok("mochi flac a.wav && mochi decode a.flac -o b.aiff && mochi encode b.aiff");
  ok("mochi flac --keep-foreign-metadata b.aiff -o c.flac && mochi flac -f b.flac c.flac");
  CHECK(has_checksums("b.flac"));
  CHECK(!has_checksums("c.flac"));
}

TEST_CASE_METHOD(WithWav, "flac verb: --limit-min-bitrate, and chained Ogg") {
  put("silence.wav", make_wav(Bytes(4 * kFrames), kCd));
  ok("mochi flac --no-padding --limit-min-bitrate silence.wav && mochi flac -t silence.flac");
  CHECK(get("silence.flac").size() > kFrames / 8);

  ok("mochi flac --ogg a.wav silence.wav && cat a.oga silence.oga > both.oga");
  Bytes both = pcm;
  both.resize(2 * pcm.size());
  CHECK(ok("mochi flac -d both.oga").says("chain"));
  CHECK(get("both.wav") == make_wav(both, kCd));
  ok("cat both.oga | mochi flac -d --decode-chained-stream - -o piped.wav && "
     "mochi flac piped.wav && mochi flac -d piped.flac -o again.wav");
  CHECK(get("again.wav") == get("both.wav"));
}

TEST_CASE_METHOD(WithWav, "flac verb: --charset applies to a tag file on either side of it") {
  put("title.txt", "\xD0\xE5\xEA\xE0");
  ok("mochi flac -w --tag-from-file=TITLE=title.txt --charset=CP1251 a.wav");
  CHECK(ok("mochi tag a.flac").out == "TITLE=Река\n");
  CHECK(run("mochi flac -f --charset=none-such a.wav").says("--charset"));
}

TEST_CASE_METHOD(WithWav, "flac verb: bare frames decode with a warning, and fail a test") {
  ok("mochi flac a.wav");
  const Bytes file = get("a.flac");
  const size_t second_frame = as_text(file).find("\xFF\xF8\xC9", 8192 + 1000);
  put("b.flac", ByteView(file).subspan(second_frame));
  CHECK(ok("mochi flac -d b.flac").says("no FLAC header"));
  CHECK(run("mochi flac -t b.flac").status == 1);
}

}  // namespace
}  // namespace mochi::test
