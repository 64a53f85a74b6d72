// Levelling albums, saving covers, and editing headers in place.
#include "support/catch.h"
#include "tools/fixture.h"

namespace mochi::test {
namespace {

TEST_CASE_METHOD(WithWav, "each folder is levelled as when it is encoded", "[albums]") {
  const std::string format = GENERATE("flac", "mochi");
  put("b.wav", make_wav(make_pcm(Signal::kNoise, kCd, kFrames / 2), kCd));
  put("in/both/notes.txt", "no audio");
  ok("mochi encode a.wav b.wav -o in/both --format " + format);
  ok("mochi encode a.wav -o in/ --format " + format);
  ok("mochi flac -s --replay-gain a.wav -o alone.flac && mochi flac -s --replay-gain a.wav b.wav");
  ok("mochi tag -r --replay-gain in && mochi test -r in");
  const auto tags = [this](const std::string& name) { return ok("mochi tag " + name).out; };
  CHECK(tags("in/both/a.*") == tags("a.flac"));
  CHECK(tags("in/both/b.*") == tags("b.flac"));
  CHECK(tags("in/a.*") == tags("alone.flac"));
  CHECK(tags("a.flac") != tags("alone.flac"));
}

TEST_CASE_METHOD(WithWav, "an album with a damaged track gets no gain", "[albums]") {
  ok("mochi encode a.wav && head -c 9000 a.flac >b.flac");
  CHECK(run("mochi tag --replay-gain a.flac b.flac").status == 1);
  CHECK(ok("mochi tag a.flac").out.empty());
}

TEST_CASE_METHOD(WithWav, "a cover is saved before it is removed", "[albums]") {
  const std::string name = GENERATE("a.flac", "a.mochi");
  ok("cp " MOCHI_TESTDATA "/seeds/metadata/red.png . && mochi encode --picture red.png a.wav -o " +
     name);
  CHECK(run("mochi tag --remove-pictures --export-picture red.png " + name).status == 2);
  CHECK(run("mochi tag -f --export-picture " + name + " " + name).status == 2);
  ok("mochi tag --remove-pictures --export-picture cover.png " + name);
  CHECK(get("cover.png") == get("red.png"));
  CHECK(run("mochi tag --export-picture none.png " + name).says("no picture"));
  CHECK(!has("none.png"));
}

TEST_CASE_METHOD(WithWav, "a header is edited in place while its padding lasts", "[albums]") {
  ok("mochi flac -s --padding=100 a.wav");
  ok(GENERATE("true", "mochi protect a.flac"));
  ok("ln a.flac link.flac");
  const size_t size = get("a.flac").size();
  // A tag takes its text and four bytes, and the padding's own header is room too.
  const auto [length, fits] =
      GENERATE(table<size_t, bool>({{1, true}, {94, true}, {95, false}, {98, true}, {99, false}}));
  const std::string tag = "A=" + std::string(length, 'x');
  ok("mochi tag --in-place a.flac -T " + tag + " && mochi decode a.flac -o - | cmp - a.wav");
  CHECK(!ok("mochi test a.flac").says("warning"));
  CHECK(ok("mochi tag a.flac").out == tag + "\n");
  CHECK((get("a.flac").size() == size) == fits);
  CHECK((get("a.flac") == get("link.flac")) == fits);
}

TEST_CASE_METHOD(WithWav, "a .mochi file has no padding, and is written again", "[albums]") {
  ok("mochi encode a.wav -o a.mochi && mochi tag --in-place -T A=1 a.mochi && mochi test a.mochi");
  CHECK(ok("mochi tag a.mochi").out == "A=1\n");
}

}  // namespace
}  // namespace mochi::test
