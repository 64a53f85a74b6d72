// Mirroring folders, and encoding them again in place.
#include "support/catch.h"
#include "tools/fixture.h"

namespace mochi::test {
namespace {

struct WithTree : WithWav {
  WithTree() {
    put("in/disc/a.wav", wav);
    put("in/disc/a.log", "no errors");
    put("in/.hidden", "");
    ok("mkdir in/empty && touch -t 200101010000 in/disc/a.log");
  }
};

TEST_CASE_METHOD(WithTree, "a mirror counts what it lacks, or is whole", "[albums]") {
  const std::string encode =
      "mochi encode -r in --format " + GENERATE(as<std::string>(), "flac", "mochi");
  CHECK(ok(encode + " -o part").says("left out 2 other files; --copy-others"));
  CHECK(ok(encode + " --copy-others -o out").says("1 of 3 files, 2 copied"));
  CHECK(ok("mochi decode -r out -o part").says("left out 2"));
  ok("mochi decode -r --copy-others out -o back && diff -r in back");
  ok("test ! back/disc/a.log -nt in/disc/a.log");

  put("out/disc/a.log", "no");
  CHECK(run(encode + " --copy-others -o out").status == 2);
  CHECK(ok(encode + " --copy-others --skip-existing -o out").says("2 skipped, 1 copied"));
  CHECK(get("out/disc/a.log") == get("in/disc/a.log"));
  CHECK(run(encode + " --copy-others").status == 2);
  CHECK(!ok(encode).says("left out"));
  CHECK(run("ln -s disc in/link && " + encode + " --copy-others -o linked").status == 3);
}

TEST_CASE_METHOD(WithTree, "a whole mirror has the lossy WAV files too", "[albums]") {
  Bytes adpcm = wav;
  adpcm[20] = 2;
  put("in/lossy.wav", adpcm);
  CHECK(run("mochi encode -r in -o part").status == 3);
  ok("mochi encode -r --copy-others in -o out && cmp in/lossy.wav out/lossy.wav");
}

TEST_CASE_METHOD(WithTree, "a copy and an encoding never share a name", "[albums]") {
  ok("mochi encode in/disc/a.wav");
  CHECK(run("mochi encode -rf --copy-others in -o out").says("would both be written"));
  CHECK(!has("out/disc/a.flac"));
}

TEST_CASE_METHOD(WithTree, "a mirror within its folder is not copied into itself", "[albums]") {
  ok("for run in 1 2; do mochi encode -rf --copy-others in -o in/out || exit; done");
  CHECK(!has("in/out/out"));
}

TEST_CASE_METHOD(WithTree, "kept paths stay within the output folder", "[albums]") {
  put("list", "disc/a.wav \t\r\n\"../a.wav\"\r\ndisc/a.log\r\n");
  ok("cd in && mochi encode --files-from ../list --keep-paths --copy-others -o ../out");
  CHECK(ok("find out -type f | LC_ALL=C sort").out ==
        "out/a.flac\nout/disc/a.flac\nout/disc/a.log\n");
  ok("mochi decode --keep-paths \"$PWD/out/a.flac\" -o back && cmp a.wav \"back$PWD/out/a.wav\"");
}

TEST_CASE_METHOD(WithWav, "a list may be in a code page", "[albums]") {
  put("é.wav", wav);
  put("я.wav", wav);
  ok("printf '\\351.wav \\r\\n' | mochi encode --files-from -");
  ok("printf '\\377.wav' | mochi encode --files-from - --charset CP1251");
  CHECK(has("é.flac"));
  CHECK(has("я.flac"));
}

TEST_CASE_METHOD(WithWav, "recompressing in place never grows a file for nothing", "[albums]") {
  const std::string format = GENERATE("flac", "mochi");
  const std::string name = "in/a." + format;
  const std::string again = "mochi encode -rf --recompress in --format " + format;
  ok("mochi encode -0 -T A=1 a.wav -o in/ --format " + format);
  const size_t loose = get(name).size();
  CHECK(ok(again + " -5").says("; saved "));
  const Bytes dense = get(name);
  CHECK(dense.size() < loose);
  CHECK(ok(again + " -0").says("1 kept; saved 0 B"));
  CHECK(ok(again + " -0 -T A=1 --json").out.find("\"kept\":true") != std::string::npos);
  CHECK(get(name) == dense);
  ok(again + " -0 -T A=2");
  CHECK(get(name).size() == dense.size());  // The old frames stay.
  CHECK(ok("mochi tag " + name).out == "A=2\n");
}

TEST_CASE_METHOD(WithWav, "info ends with the total of several files", "[albums]") {
  CHECK(
      ok("cp a.wav b.wav && mochi info *.wav").out.ends_with("total: 2 files, 0:04.535, 800 kB\n"));
  CHECK(ok("mochi info a.wav; mochi info --json *.wav").out.find("total:") == std::string::npos);
}

}  // namespace
}  // namespace mochi::test
