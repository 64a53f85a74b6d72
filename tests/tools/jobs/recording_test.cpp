// Audio of no stated length from a pipe cannot be read again.
#include "mochi/decoder.h"
#include "support/catch.h"
#include "tools/fixture.h"

namespace mochi::test {
namespace {

struct Recording : WithWav {
  using FileNames = std::vector<std::string>;
  static constexpr const char* kEncode = "mochi encode --raw s16le --rate 44100 --channels 2 -";

  Recording() { put("raw", pcm); }

  /// Signals the command once it has taken `feed`'s output, while the pipe is still open. `timeout`
  /// is there because sh starts its own background jobs with SIGINT ignored.
  Result interrupt(const std::string& command, const std::string& signal,
                   const std::string& feed = "cat raw") const {
    return run("mkfifo pipe; timeout 60 sh -c 'echo $$ >pid; exec " + command +
               " <pipe' & exec 3>pipe; " + feed + " >&3; kill -" + signal +
               " $(cat pid); rm pid pipe; wait $!");
  }
};

TEST_CASE_METHOD(Recording, "an interrupt finishes a recording and gives it its name") {
  const std::string signal = GENERATE("INT", "TERM");
  const std::string name = GENERATE("b.flac", "b.mochi");
  CHECK(interrupt(kEncode + (" -o " + name), signal).status == 0);
  CHECK(files() == FileNames{"a.wav", name, "raw"});
  CHECK(decode(get(name)).pcm == pcm);
}

TEST_CASE_METHOD(Recording, "the flac verb finishes a recording too, even within a frame") {
  const Result result = interrupt(
      "mochi flac --force-raw-format --endian=little --sign=signed --channels=2 --bps=16 "
      "--sample-rate=44100 - -o b.flac",
      "INT", "{ cat raw; printf x; }");
  CHECK(result.status == 0);
  CHECK(result.says("within a frame"));
  CHECK(decode(get("b.flac")).pcm == pcm);
}

TEST_CASE_METHOD(Recording, "what a crash left of a recording is never overwritten") {
  CHECK(interrupt(kEncode + std::string(" -o b.flac"), "KILL").status != 0);
  const Bytes crashed = get("b.partial.flac");
  CHECK(!crashed.empty());
  ok("cat raw | " + std::string(kEncode) + " -f -o b.flac");
  CHECK(files() == FileNames{"a.wav", "b.flac", "b.partial.flac", "raw"});
  CHECK(get("b.partial.flac") == crashed);
}

TEST_CASE_METHOD(Recording, "a recording that fails leaves all its audio, and says where") {
  const std::string format = GENERATE("flac", "mochi");
  const Result result = run("{ cat raw; printf x; } | " + std::string(kEncode) + " -o b." + format);
  CHECK(result.status == 1);
  CHECK(result.says("is in b.partial." + format));
  CHECK(!has("b." + format));
  CHECK(decode(get("b.partial." + format)).pcm == pcm);
}

TEST_CASE_METHOD(Recording, "a pipe that stated its length leaves nothing when it is cancelled") {
  const std::string signal = GENERATE("INT", "TERM", "KILL");
  // A pipe holds 64 KiB, so `head` returns only once the output is well under way.
  const Result result = interrupt("mochi encode - -o b.flac", signal, "head -c 390000 a.wav");
  CHECK(result.status > 128);
  CHECK(files() == FileNames{"a.wav", "raw"});
}

}  // namespace
}  // namespace mochi::test
