// Whatever goes wrong, nothing is lost.
#include "mochi/decoder.h"
#include "support/catch.h"
#include "tools/fixture.h"

namespace mochi::test {
namespace {

using FileNames = std::vector<std::string>;

Bytes with_middle_flipped(Bytes file) {
  file[file.size() / 2] ^= 0x10;
  return file;
}

TEST_CASE_METHOD(WithWav, "an existing output is replaced only with -f, and only on success") {
  put("a.flac", "precious");
  CHECK(run("mochi encode a.wav").says("-f"));
  CHECK(as_text(get("a.flac")) == "precious");
  ok("mochi encode -f a.wav");
  put("bad.flac", with_middle_flipped(get("a.flac")));
  CHECK(run("mochi decode -f bad.flac -o a.wav").status == 1);
  CHECK(get("a.wav") == wav);
  CHECK(files() == FileNames{"a.flac", "a.wav", "bad.flac"});
}

TEST_CASE_METHOD(WithWav, "an input is never its own output, by any name") {
  ok("ln a.wav hard.flac && ln -s a.wav soft.flac");
  for (const std::string rest : {"-o ./a.wav", "-o hard.flac", "-o soft.flac", "-o - >>a.wav"}) {
    CHECK(run("mochi encode -f a.wav " + rest).status == 2);
  }
  CHECK(run("mochi encode -f - -o a.wav <a.wav").status == 2);
  CHECK(get("a.wav") == wav);
}

TEST_CASE_METHOD(WithWav, "no output takes the place of another output or input") {
  put("a.aiff", wav);
  put("b.wav", wav);
  const Result shared = run("mochi encode -f a.wav ./a.aiff b.wav");
  CHECK(shared.status == 2);
  CHECK(shared.says("a.wav and ./a.aiff"));
  CHECK(!has("a.flac"));
  CHECK(has("b.flac"));

  ok("cp b.flac a.flac && cp b.flac b.wav");
  CHECK(run("mochi decode -f b.flac b.wav").status == 2);
  CHECK(get("b.wav") == get("a.flac"));
}

TEST_CASE_METHOD(WithWav,
                 "a compressed file is encoded again in place, but damage is not laundered") {
  const std::string packed = GENERATE("a.flac", "a.mochi");
  ok("mochi encode -0 -T A=b a.wav -o " + packed);
  const Bytes fast = get(packed);
  CHECK(run("mochi encode " + packed + " -o " + packed).status == 2);
  ok("mochi encode -f --delete-input " + packed + " -o " + packed);
  CHECK(get(packed).size() < fast.size());
  CHECK(decode(get(packed)).pcm == pcm);
  CHECK(decode(get(packed)).tags == FileNames{"A=b"});

  put(packed, with_middle_flipped(fast));
  CHECK(run("mochi encode -f " + packed + " -o " + packed).status == 1);
  CHECK(get(packed) == with_middle_flipped(fast));
}

TEST_CASE_METHOD(WithWav,
                 "a file found in a folder is no other's output, unless it is passed over") {
  ok("mkdir -p m/z && mochi encode a.wav -o m/a.flac && mochi encode -0 a.wav -o m/z/a.flac");
  const Bytes inner = get("m/z/a.flac");
  CHECK(run("mochi encode -rf --recompress m -o m/z").status == 2);
  CHECK(run("mochi tag -f -T A=1 m/a.flac m/z/a.flac -o m/z").status == 2);
  CHECK(get("m/z/a.flac") == inner);
  ok("cp a.wav m && mochi encode -rf m");
}

TEST_CASE_METHOD(WithWav, "a FLAC file whose start is wiped decodes, but is not taken for sound") {
  ok("mochi encode a.wav && dd if=/dev/zero of=a.flac bs=1000 count=20 conv=notrunc");
  const Bytes wiped = get("a.flac");
  CHECK(run("mochi test a.flac").status == 1);
  CHECK(run("mochi encode -f a.flac").status == 1);
  CHECK(get("a.flac") == wiped);
  CHECK(ok("mochi decode a.flac -o rest.wav").says("no FLAC header"));
}

TEST_CASE_METHOD(WithWav, "what will not come back is said, and nothing else") {
  ok("mochi encode a.wav && mochi decode a.flac -o b.voc && printf APETAGEX1234 >>a.flac");
  CHECK(ok("mochi encode b.voc").says("not give an exact copy"));
  CHECK(ok("mochi encode a.flac -o c.flac").says("cannot all be carried over"));
  CHECK(run("mochi encode -f a.flac").status == 3);
  CHECK(ok("cat a.wav | mochi encode -q - | mochi decode -q - | cmp - a.wav").err.empty());
  CHECK(ok("{ cat a.wav; echo more; } | mochi encode - | cat >d.flac")
            .says("not give an exact copy"));
}

TEST_CASE_METHOD(WithWav, "the flac verb loses no audio either") {
  ok("cat a.wav a.wav >joined.wav && mochi flac a.wav && mochi flac -fF a.flac");
  CHECK(run("mochi flac --delete-input-file joined.wav").status == 1);
  CHECK(has("joined.wav"));
  CHECK(run("mochi flac -f --until=1000 a.flac").status == 1);
  CHECK(decode(get("a.flac")).pcm == pcm);
  CHECK(ok("cat a.wav | mochi flac -c - | mochi info -").out.find("(100000 samples)") !=
        std::string::npos);
}

TEST_CASE_METHOD(WithWav, "messages stay out of the audio when the standard streams are closed") {
  ok("cp a.wav b.wav && mochi encode -j1 a.wav b.wav <&- >&- 2>&- && mochi test a.flac b.flac");
  CHECK(decode(get("b.flac")).pcm == pcm);
}

TEST_CASE_METHOD(WithWav, "named pipes that are fed in turn do not wait for each other") {
  ok("mkfifo 1 2 && { { cat a.wav a.wav a.wav a.wav >1; cat a.wav >2; } & } && "
     "timeout 20 mochi encode -j1 --raw s16le --rate 8000 --channels 1 1 2");
  CHECK(decode(get("2.flac")).pcm == wav);
}

TEST_CASE_METHOD(WithWav, "a full disk is reported and leaves nothing") {
  CHECK(run("ulimit -f 20; mochi encode --delete-input a.wav").status == 4);
  CHECK(files() == FileNames{"a.wav"});
  CHECK(run("mochi encode a.wav -o - >/dev/full").status == 4);
  CHECK(run("mochi info a.wav >/dev/full").status == 4);
}

TEST_CASE_METHOD(WithWav, "times and permissions carry over") {
  ok("chmod 640 a.wav && touch -d @1000000000 a.wav && mochi encode a.wav && mochi decode a.flac "
     "-o b.wav");
  CHECK(ok("stat -c '%a %Y' a.flac b.wav").out == "640 1000000000\n640 1000000000\n");
}

TEST_CASE_METHOD(WithWav, "an input is deleted only if it can be restored") {
  const std::string format = GENERATE("flac", "mochi");
  const std::string encode = "mochi encode --delete-input --format " + format;
  ok("printf trailing >>a.wav && cp a.wav original && " + encode + " a.wav");
  CHECK(!has("a.wav"));
  ok("mochi decode a." + format + " && cmp a.wav original && mochi decode a." + format +
     " -o b.voc");

  CHECK(run(encode + " b.voc").status == 3);
  CHECK(run(encode + " a.wav -o /dev/null").status == 2);
  ok("mochi encode a.wav -o c.flac && printf 'unknown junk' >>c.flac");
  CHECK(run(encode + " c.flac -o d").status == 3);
  CHECK(has("a.wav"));
  CHECK(has("b.voc"));
  CHECK(has("c.flac"));
}

TEST_CASE_METHOD(WithWav, "test places damage, and repair silences just that") {
  const std::string format = GENERATE("flac", "mochi");
  ok("mochi encode a.wav --format " + format);
  Bytes bad = with_middle_flipped(get("a." + format));
  bad[bad.size() / 2 + 2] ^= 0x10;  // One flipped bit alone would be healed.
  put("bad", bad);
  const Result tested = run("mochi test bad");
  CHECK(tested.status == 1);
  CHECK(tested.says("at 0:0"));
  CHECK(tested.says("(byte "));

  CHECK(ok("mochi repair bad -o good").says("silenced"));
  ok("mochi test good");
  const Bytes mended = decode(get("good")).pcm;
  REQUIRE(mended.size() == pcm.size());
  size_t changed = 0;
  size_t invented = 0;
  for (size_t i = 0; i < pcm.size(); ++i) {
    changed += mended[i] != pcm[i] ? 1 : 0;
    invented += mended[i] != pcm[i] && mended[i] != 0 ? 1 : 0;
  }
  CHECK(invented == 0);
  CHECK(changed <= 4 * (format == "flac" ? 4096 : 2 * 44100));
}

}  // namespace
}  // namespace mochi::test
