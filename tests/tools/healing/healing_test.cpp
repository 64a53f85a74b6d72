// protect, and what test, repair, info and encode make of recovery data.
#include "recovery/files.h"
#include "support/catch.h"
#include "support/difference.h"
#include "tools/fixture.h"

namespace mochi::test {
namespace {

TEST_CASE_METHOD(WithWav, "protect, test and repair go together") {
  const std::string name = GENERATE("a.flac", "a.mochi");
  ok("mochi encode -0 a.wav -o " + name);
  const Bytes plain = get(name);
  ok("mochi protect --percent 10 " + name);
  const Bytes file = get(name);
  CHECK(ok("mochi info " + name).out.find("recovery  10%") != std::string::npos);
  CHECK(ok("mochi test -q " + name).err.empty());

  put("bad", wiped(file, file.size() / 2, kSector));
  const Result tested = run("mochi test bad");
  CHECK(tested.status == 1);
  CHECK(tested.says("can be healed"));
  CHECK(run("mochi protect bad").status == 1);
  CHECK(ok("mochi repair --exact bad -o good").says("restored exactly"));
  CHECK(difference(get("good"), file) == "");
  CHECK(as_text(file) == ok("cat bad | mochi repair --exact - -o -").out);

  put("piece", flipped(file, offset_of(file, "mochiRS") + 200));
  CHECK(run("mochi test piece").status == 1);

  put("worse", wiped(file, file.size() / 4, file.size() / 3));
  CHECK(run("mochi test worse").says("beyond"));
  CHECK(run("mochi repair --exact worse -o none").status == 1);
  CHECK_FALSE(has("none"));
  CHECK(ok("mochi repair worse -o some").says("silenced"));

  ok("mochi encode " + name + " -o again.flac");
  put("again.flac", wiped(get("again.flac"), plain.size() / 2, kSector));
  ok("mochi repair --exact again.flac -o renewed.flac");
  ok("mochi protect --percent 0 " + name);
  CHECK(difference(get(name), plain) == "");
}

TEST_CASE_METHOD(WithWav, "a picture that damage ran through is not passed off as restored") {
  Bytes image = {'G', 'I', 'F', '8', '9', 'a', 2, 0, 3, 0, 0x80, 0, 0};
  append(image, random_bytes(9000));
  put("cover.gif", image);
  ok("mochi flac -s --no-padding --picture=cover.gif a.wav && mochi protect --percent 10 a.flac");
  const Bytes file = get("a.flac");
  put("bad.flac", wiped(file, offset_of(file, "mochiRS") - 2000, kSector));
  CHECK(run("mochi repair --exact bad.flac -o good.flac").status == 1);
  CHECK(ok("mochi repair bad.flac -o good.flac && mochi decode good.flac -o -").out ==
        as_text(wav));
}

TEST_CASE_METHOD(WithWav,
                 "recovery data survives metaflac, and goes stale when flac encodes again") {
  if (!is_installed("metaflac") || !is_installed("flac")) return;
  ok("flac -s a.wav && mochi protect a.flac");
  ok("metaflac --set-tag=LYRICS=" + std::string(20'000, 'a') + " --add-padding=99 a.flac");
  CHECK(ok("flac -swt a.flac").err.empty());
  const Bytes file = get("a.flac");
  put("bad.flac", wiped(file, file.size() / 2, 3000));
  ok("mochi repair --exact bad.flac -o good.flac");
  CHECK(difference(get("good.flac"), file) == "");
  ok("flac -s -0 a.flac -o other.flac");
  CHECK(ok("mochi test other.flac").says("protect it again"));
}

TEST_CASE_METHOD(WithWav, "protecting what lacks it never weakens a file") {
  ok("mochi encode a.wav && mochi protect --percent 10 a.flac && cp a.flac strong.flac");
  ok("mochi protect --skip-existing a.flac && cmp a.flac strong.flac");
  ok("mochi protect --skip-existing --percent 20 a.flac");
  CHECK(get("a.flac").size() > get("strong.flac").size());
  ok("mochi protect --skip-existing --percent 0 a.flac");
  CHECK(get("a.flac").size() < get("strong.flac").size());
}

TEST_CASE_METHOD(WithWav, "lost tags are damage to test, as they are to repair") {
  ok("mochi flac -s --no-seektable -T TITLE=One -T ARTIST=Somebody -T DATE=1999 a.wav");
  if (GENERATE(false, true)) ok("mochi protect a.flac");
  const Bytes file = get("a.flac");
  // The flipped bit makes a cue sheet of them.
  for (const Bytes& bad : {wiped(file, offset_of(file, "TITLE=") - 4, 20), flipped(file, 42, 1)}) {
    put("bad.flac", bad);
    CHECK(run("mochi test bad.flac").status == 1);
    CHECK(run("mochi repair --exact bad.flac -o good.flac").status == 1);
  }
}

TEST_CASE_METHOD(WithWav, "a kept chunk whose ID was wiped is restored in its place") {
  Bytes recording(wav.begin(), wav.begin() + 12);
  append(recording, std::string_view("note\x58\2\0\0", 8));
  append(recording, std::string(600, 'x'));  // Bytes that repeat mislead the anchors.
  append(recording, ByteView(wav).subspan(12));
  codes::store(&recording[4], recording.size() - 8, 4, ByteOrder::kLittle);
  put("b.wav", recording);
  ok("mochi encode b.wav && mochi protect --percent 10 b.flac");
  const Bytes file = get("b.flac");
  put("bad.flac", wiped(file, offset_of(file, "riffRIFF"), 4));
  ok("mochi repair --exact bad.flac -o good.flac");
  CHECK(difference(get("good.flac"), file) == "");
}

TEST_CASE_METHOD(WithWav, "a length that is too low is corrected in a file, and fails a pipe") {
  ok("mochi encode --plain a.wav && mochi decode a.flac --until -100 -o right.wav");
  CHECK(ok("cat a.flac | mochi decode - --until -100 -o -").out == as_text(get("right.wav")));
  Bytes file = get("a.flac");
  codes::store(&file[22], kFrames - GENERATE(10, 90'000), 4, ByteOrder::kBig);
  put("low.flac", file);
  CHECK(ok("mochi decode low.flac --until -100 -o -").out == as_text(get("right.wav")));
  CHECK(ok("mochi decode low.flac -o -").out == as_text(wav));
  CHECK(run("cat low.flac | (mochi decode - -o -; echo status $? >&2) | wc -c").says("status 1"));
  for (const char* command : {"decode - --until -100 -o b.wav", "decode - --skip -100 -o b.wav",
                              "flac -dc --until=-100 -"}) {
    CHECK(run(std::string("cat low.flac | mochi ") + command).status == 1);
  }
}

TEST_CASE_METHOD(WithWav, "a recording that has lost its end is not restored exactly") {
  put("dead.wav", wiped(wav, 40, 4));
  ok("mochi repair --exact dead.wav -o whole.wav && head -c -400 a.wav >cut.wav");
  CHECK(run("mochi repair --exact cut.wav -o rest.wav").status == 1);
  CHECK_FALSE(has("rest.wav"));
  CHECK(ok("mochi repair cut.wav -o rest.wav").says("the header claims"));
}

TEST_CASE_METHOD(WithWav, "in a folder, repair takes only the recordings that need it") {
  put("in/sound.wav", wav);
  put("in/dead.wav", wiped(wav, 40, 4));
  put("in/notes.txt", "hello");
  ok("mochi repair -r in -o out/");
  CHECK(difference(get("out/dead.wav"), wav) == "");
  CHECK_FALSE(has("out/sound.wav"));
}

}  // namespace
}  // namespace mochi::test
