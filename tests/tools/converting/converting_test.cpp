#include "support/catch.h"
#include "support/difference.h"
#include "tools/fixture.h"

namespace mochi::test {
namespace {

TEST_CASE_METHOD(WithWav, "CAF and AU come back from both formats, tags and all") {
  const std::string original = GENERATE("b.caf", "b.au");
  const std::string compressed = GENERATE("c.flac", "c.mochi");
  ok("mochi encode a.wav -T TITLE=Tide && mochi decode a.flac -o " + original);
  const Bytes bytes = get(original);
  ok("mochi encode --delete-input " + original + " -o " + compressed);
  CHECK(!has(original));
  CHECK(ok("mochi info " + compressed).out.find("Tide") != std::string::npos);
  CHECK(difference(ok("mochi decode " + compressed + " -o -").out, as_text(bytes)) == "");
}

TEST_CASE_METHOD(WithWav, "decode writes tags into WAV only when asked") {
  ok("mochi encode a.wav -T TITLE=Tide");
  CHECK(difference(ok("mochi decode a.flac -o -").out, as_text(wav)) == "");
  CHECK(ok("mochi decode --tags a.flac -o -").out.find("Tide") != std::string::npos);
  CHECK(ok("mochi decode --plain --to aiff a.flac -o -").out.find("Tide") == std::string::npos);
  CHECK(ok("mochi decode a.flac -o b.w64").says("TITLE"));
}

TEST_CASE_METHOD(WithWav, "decode names a format that it does not write") {
  const Result result = run("mochi encode a.wav && mochi decode a.flac -o b.m4a");
  CHECK(result.status == 2);
  CHECK(result.says("writes no 'm4a'"));
  CHECK(!has("b.m4a"));
}

TEST_CASE_METHOD(WithWav,
                 "flac restores chunks that have checksums, and metaflac may edit the file") {
  if (!is_installed("flac") || !is_installed("metaflac")) return;
  ok("mochi encode a.wav -T TITLE=Tide && mochi decode --tags a.flac -o b.wav && mochi encode "
     "b.wav");
  ok("metaflac --set-tag=ARTIST=Gulls b.flac && flac -s b.flac -o c.flac");
  ok("flac -sd --keep-foreign-metadata b.flac -o b2.wav && cmp b.wav b2.wav");
  ok("mochi flac -s c.flac -o d.flac && mochi decode d.flac && cmp b.wav d.wav");
  ok("metaflac --remove --block-type=APPLICATION:riff b.flac && mochi test b.flac");
}

}  // namespace
}  // namespace mochi::test
