// The verbs, end to end.
#include <nlohmann/json.hpp>

#include "inputs/inputs.h"
#include "jobs/time_spec.h"
#include "mochi/decoder.h"
#include "support/catch.h"
#include "support/program.h"
#include "support/signals.h"
#include "support/streams.h"
#include "tools/fixture.h"

namespace mochi::test {
namespace {

TEST_CASE_METHOD(WithWav, "the sample comes back, and each file gets one line") {
  const std::string format = GENERATE("flac", "mochi");
  put("sample.wav", read(MOCHI_TESTDATA "/sample.wav"));
  const Result encoded = ok("mochi encode --format " + format + " sample.wav");
  CHECK(encoded.says("sample.wav -> sample." + format + ": "));
  CHECK(std::ranges::count(encoded.err, '\n') == 1);
  CHECK(get("sample." + format).size() < get("sample.wav").size() * 3 / 4);
  CHECK(ok("mochi test sample." + format).says("ok"));
  CHECK(ok("mochi decode sample." + format + " -qj2 -o back.wav").err.empty());
  CHECK(get("back.wav") == get("sample.wav"));
  CHECK(nlohmann::json::parse(
            ok("mochi decode --json -fo back.wav sample." + format).out)["ratio"] > 2);
}

TEST_CASE_METHOD(WithWav, "mistakes get their exit status and a message") {
  const auto [command, status] = GENERATE(table<std::string, int>({
      {"mochi", 2},
      {"mochi squeeze a.wav", 2},
      {"mochi encode", 2},
      {"mochi encode --loud a.wav", 2},
      {"mochi encode -j0 a.wav", 2},
      {"mochi encode -9 a.wav", 2},
      {"mochi encode -T NOVALUE a.wav", 2},
      {"mochi encode --raw s16le a.wav", 2},
      {"mochi encode .", 2},
      {"mochi encode a.wav b.wav -o b.flac", 2},
      {"mochi encode --raw f32le --rate 8000 --channels 1 a.wav -o b.oga", 3},
      {"mochi encode --json a.wav -o -", 2},
      {"MOCHI_CPU=mmx mochi encode a.wav", 2},
      {"mochi repair a.wav", 2},
      {"mochi encode absent.wav", 4},
      {"mochi encode a.wav -o absent/a.flac", 4},
      {"mochi decode a.wav -o b.wav", 1},
      {"echo text | mochi encode - -o b.flac", 1},
      {"mochi encode --raw f32le --rate 8000 --channels 1 a.wav -o b.flac", 3},
  }));
  const Result result = run(command);
  INFO(command << ": " << result.err);
  CHECK(result.status == status);
  CHECK(!result.err.empty());
  CHECK(files() == std::vector<std::string>{"a.wav"});
}

TEST_CASE_METHOD(WithWav, "options bundle and may follow names, and names stay as typed") {
  put("[x,y]", wav);
  put("-8.wav", wav);
  ok("mochi encode '[x,y]' -8fj2 -T 'A=[1,2]' && mochi encode -8 -T 'A=[1,2]' -- -8.wav");
  CHECK(get("[x,y].flac") == get("-8.flac"));
  CHECK(decode(get("-8.flac")).tags == std::vector<std::string>{"A=[1,2]"});
  CHECK(ok("MOCHI_CPU=scalar mochi --version").out.find("scalar") != std::string::npos);
}

TEST_CASE_METHOD(Sandbox, "FLAC's bytes do not depend on the tier") {
  const AudioFormat format = {96000, 2, GENERATE(as<uint8_t>(), 16, 24)};
  put("a.wav", make_wav(make_pcm(Signal::kTones, format, 10'000), format));
  const std::string level = GENERATE("-5", "-8");
  ok("for tier in scalar sse4 avx2 best; do MOCHI_CPU=$tier mochi encode " + level +
     " a.wav -o $tier.flac && cmp scalar.flac $tier.flac || exit 1; done");
}

TEST_CASE_METHOD(WithWav, "what FLAC cannot hold goes to .mochi unless FLAC was asked for") {
  put("f.wav", make_wav(random_bytes(4000), {8000, 1, 32, SampleType::kFloat}));
  const Result refusal = run("mochi encode --format flac f.wav");
  CHECK(refusal.status == 3);
  CHECK(refusal.says("--format mochi"));
  CHECK(ok("mochi encode f.wav").says("so the output is .mochi"));
  ok("mochi decode f.mochi -o - | cmp - f.wav");
}

TEST_CASE_METHOD(WithWav, "pipes work both ways") {
  const std::string format = GENERATE("flac", "mochi");
  ok("cat a.wav | mochi encode --format " + format +
     " - | cat | mochi decode - --to raw | cat >a.raw");
  CHECK(get("a.raw") == pcm);
  ok("cat a.wav | mochi encode - -o b." + format + " && mochi decode b." + format +
     " -o - | cmp - a.wav");
}

TEST_CASE_METHOD(WithWav, "decode converts, cuts and writes raw audio") {
  const std::string packed = GENERATE("a.flac", "a.oga", "a.mochi");
  ok("mochi encode a.wav -o " + packed);
  for (const std::string name : {"b.aiff", "b.w64", "b.caf", "b.au"}) {
    ok("mochi decode " + packed + " -o " + name);
    CHECK(decode(get(name)).pcm == pcm);
  }
  ok("mochi decode " + packed + " --skip 0:01.5 --until +1000 -o cut.wav");
  CHECK(decode(get("cut.wav")).pcm == Bytes(&pcm[4 * 66150], &pcm[4 * 67150]));
  CHECK(run("mochi decode " + packed + " --skip 1:00 -o late.wav").status == 2);
  ok("mochi decode " + packed +
     " --raw u16be -o - | mochi encode - --raw u16be --rate 44100 --channels 2 -o r.flac");
  CHECK(decode(get("r.flac")).pcm == pcm);
}

TEST_CASE("moments are samples or times") {
  Description description;
  description.format = WithWav::kCd;
  description.frames = 1'000'000'000;
  const auto frame = [&](const char* text) { return cli::TimeSpec(text).frame(description, 7); };
  CHECK(frame("90") == 90);
  CHECK(frame("90s") == 90 * 44100);
  CHECK(frame("1:30") == 90 * 44100);
  CHECK(frame(".5") == 22050);
  CHECK(frame("1:00:01,25") == 3601 * 44100 + 11025);
  CHECK(frame("+3") == 10);
  CHECK(frame("-0:01") == 1'000'000'000 - 44100);
  for (const char* wrong : {"", "x", "1:2:3:4", "1.x", "1::2", "99999999999999999999"}) {
    CHECK(failure_of([&] { frame(wrong); }) == ErrorKind::kUsage);
  }
}

TEST_CASE_METHOD(WithWav, "tags are edited without touching the audio, and shown safely") {
  const std::string packed = GENERATE("a.flac", "a.mochi");
  put("cover", std::string_view("GIF89a\2\0\3\0\x80\0\0", 13));
  ok("LC_ALL=C mochi encode -T TITLE=Old -T ARTIST=A -T GENRE=G a.wav -o " + packed);
  ok("mochi tag -T title=Neu\xC3\xA9 -T \"NOTE=$(printf '\\033[2J')\" --remove genre --picture "
     "cover " +
     packed);
  const auto facts = nlohmann::json::parse(ok("mochi info --json " + packed).out);
  CHECK(facts["tags"] == nlohmann::json({"ARTIST=A", "title=Neu\xC3\xA9", "NOTE=\033[2J"}));
  CHECK(facts["pictures"][0]["height"] == 3);
  CHECK(facts["samples"] == kFrames);
  for (const std::string verb : {"info ", "tag ", "info --json "}) {
    const std::string shown = ok("mochi " + verb + packed).out;
    CHECK(shown.find("NOTE=") != std::string::npos);
    CHECK(shown.find('\033') == std::string::npos);
  }
  ok("mochi decode " + packed + " -o - | cmp - a.wav");
}

TEST_CASE_METHOD(WithWav, "a folder is mirrored past a bad file, and can be resumed") {
  put("in/a.wav", wav);
  put("in/a.cue", "REM");
  put("in/bad.wav", ByteView(wav).first(30));
  put("in/._a.wav", "resource fork");
  put("in/disc 1/c.WAV", wav);
  ok("mochi encode a.wav -o in/done.flac");
  const Result first = run("mochi encode -r --json in -o out");
  CHECK(first.status == 1);
  CHECK(std::ranges::count(first.out, '\n') == 3);
  CHECK(has("out/a.flac"));
  CHECK(has("out/disc 1/c.flac"));
  CHECK(!has("out/done.flac"));
  CHECK(!has("out/bad.flac"));

  put("in/bad.wav", wav);
  CHECK(
      ok("mochi encode -r --skip-existing --recompress in -o out").says("2 of 4 files, 2 skipped"));
  ok("mochi test -r out && mochi decode -r out -o back");
  CHECK(get("back/disc 1/c.wav") == wav);
  put("out/wiped.flac", Bytes(5000));
  CHECK(run("mochi test -r out").status == 1);
}

TEST_CASE_METHOD(WithWav,
                 "many files on any number of threads give the bytes that each gives alone") {
  std::string list;
  for (size_t i = 0; i < 40; ++i) {
    put(std::to_string(i) + ".wav", make_wav(ByteView(pcm).first(4 * (i * i * 61 + 1)), kCd));
    list += std::to_string(i) + ".wav\r\n";
  }
  put("list", "\xEF\xBB\xBF" + list);
  ok("mochi encode -j1 --files-from list -o one && tr '\\r\\n' '\\0\\0' <list | mochi encode -j3 "
     "--files-from - -o three");
  ok("diff -r one three && mochi test -j2 one/* && mochi encode 39.wav && cmp 39.flac one/39.flac");
}

TEST_CASE("lists are read as people save them") {
  using namespace std::string_view_literals;
  const std::vector<std::string> names = {"a b.wav", "\xC3\xA9.wav"};
  CHECK(cli::split_list("a b.wav\n\n\xC3\xA9.wav") == names);
  CHECK(cli::split_list("a b.wav\r\xC3\xA9.wav\r") == names);
  CHECK(cli::split_list("\xFF\xFE"
                        "a\0 \0b\0.\0w\0a\0v\0\r\0\n\0\xE9\0.\0w\0a\0v\0"sv) == names);
  CHECK(cli::split_list("a\nb\0c\0"sv) == std::vector<std::string>{"a\nb", "c"});
}

TEST_CASE_METHOD(WithWav, "GNU parallel resumes a job whose worker was killed") {
  if (!is_installed("parallel")) return;
  for (const std::string name : {"1", "2", "3", "4"}) put("in/" + name + ".wav", wav);
  // On the first run, the second worker's input stalls half-way, and it is killed there.
  put("worker", R"(if [ "$1" = in/2.wav ] && mkdir once 2>/dev/null; then
                     { head -c 300000 "$1"; sleep 1; } | timeout -s KILL 0.5 mochi encode - -o out/2.flac
                   else mochi encode -q --skip-existing "$1" -o out/; fi)");
  const std::string job =
      "mkdir -p out && ls in/*.wav | parallel -j2 --joblog log --resume-failed sh worker";
  CHECK(run(job).status == 1);
  CHECK(ok("ls -A out").out == "1.flac\n3.flac\n4.flac\n");
  ok(job);
  for (const std::string name : {"1", "2", "3", "4"}) {
    CHECK(decode(get("out/" + name + ".flac")).pcm == pcm);
  }
}

TEST_CASE_METHOD(WithWav, "the manual page has every verb and option") {
  std::string page(as_text(read(MOCHI_SOURCE_DIR "/docs/mochi.1")));
  std::erase(page, '\\');
  const std::string words = ok(R"(for verb in $(mochi --help | awk '/^  [a-z]/ {print $1}'); do
      echo $verb; [ $verb = flac ] || mochi $verb --help | grep -o -e '--[a-z-]*'; done | sort -u)")
                                .out;
  CHECK(words.find("--delete-input") != std::string::npos);
  for (const std::string& word : cli::split_list(words)) {
    INFO(word);
    CHECK(page.find(word) != std::string::npos);
  }
}

}  // namespace
}  // namespace mochi::test
