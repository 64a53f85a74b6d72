// Many files: scheduling, running short, and what is reported.
#include <sys/wait.h>
#include <unistd.h>

#include <new>

#include "support/catch.h"
#include "system/console.h"
#include "tools/fixture.h"

namespace mochi::test {
namespace {

struct WithManyFiles : WithWav {
  static constexpr size_t kFiles = 48;

  WithManyFiles() {
    for (size_t i = 0; i < kFiles; ++i) put("in/" + name(i) + ".wav", make_wav(part(i), kCd));
  }
  static std::string name(size_t i) { return std::to_string(i % 5) + "/" + std::to_string(i); }
  /// Mostly short, with a few that are long enough to be shared among threads.
  ByteView part(size_t i) const {
    return ByteView(pcm).first(4 * (i % 16 == 0 ? kFrames : 97 * i));
  }
};

TEST_CASE_METHOD(WithManyFiles, "many files pass through several threads", "[scheduler]") {
  const std::string format = GENERATE("flac", "mochi");
  put("in/bad.wav", ByteView(wav).first(30));
  const Result encoded = run("mochi encode -j4 -r --delete-input in -o out --format " + format);
  CHECK(encoded.status == 1);
  CHECK(encoded.says("48 of 49 files, 1 failed"));
  CHECK(ok("mochi test -j4 -r out").says("48 of 48 files: ok"));
  ok("mochi decode -j4 -r out -o in");
  CHECK(ok("mochi decode -j4 -r --skip-existing out -o in").says("48 skipped"));
  for (size_t i = 0; i < kFiles; ++i) {
    CHECK(get("in/" + name(i) + ".wav") == make_wav(part(i), kCd));
  }
}

TEST_CASE_METHOD(WithManyFiles, "with few descriptors, fewer files are open at once") {
  const std::string limit = GENERATE("10", "32");
  CHECK(ok("ulimit -n " + limit + "; mochi encode -j64 -r --delete-input in").says("48 of 48"));
}

TEST_CASE("memory that runs out where nothing may throw is still status 4") {
  const auto allocate_too_much = []() noexcept {  // NOLINT(bugprone-exception-escape)
    cli::exit_cleanly_when_out_of_memory();
    std::get_new_handler()();  // As operator new does when it finds no memory.
  };
  const pid_t child = fork();
  if (child == 0) allocate_too_much();
  int status = 0;
  REQUIRE(waitpid(child, &status, 0) == child);
  REQUIRE(WIFEXITED(status));
  CHECK(WEXITSTATUS(status) == 4);
}

TEST_CASE_METHOD(WithWav, "testing a folder misses nothing") {
  ok("mkdir m empty && mochi encode a.wav -o m/a.flac && mochi encode a.wav -o m/b.oga");
  put("m/song.oga", "OggS and a page of \1vorbis");
  CHECK(ok("mochi test -rq m").err.empty());
  CHECK(ok("mochi test -rq m/ empty").err ==
        "empty/: warning: there is nothing to test in this folder\n");

  const std::string place = GENERATE("0", "30");
  const Result damaged =
      run("printf XX | dd of=m/b.oga bs=1 conv=notrunc seek=" + place + "; mochi test -r m");
  CHECK(damaged.status == 1);
  CHECK(damaged.says("1 of 2 files, 1 failed"));
  CHECK(!damaged.says("failed: ok"));
  CHECK(run("ln -s unmounted/c.flac m/c.flac; mochi test -r m").status == 4);
}

TEST_CASE_METHOD(WithWav, "a wrong extension or code page is named") {
  const Result result = run("mochi encode a.wav -o a.MP3");
  CHECK(result.status == 2);
  CHECK(result.says("no .MP3 files"));
  ok("mochi encode --format flac a.wav -o a.MP3");
  CHECK(run("mochi encode --charset klingon a.wav").status == 2);
}

TEST_CASE_METHOD(WithWav, "level 9 is for .mochi alone") {
  put("b.wav", make_wav(ByteView(pcm).first(4000), kCd));
  const Result refusal = run("mochi encode -9 b.wav");
  CHECK(refusal.status == 2);
  CHECK(refusal.says("--format mochi"));
  ok("mochi encode -9 b.wav -o b.mochi && mochi decode b.mochi -o - | cmp - b.wav");
}

TEST_CASE("the progress bar fits the terminal") {
  CHECK(cli::progress_text(1, 2, 61, 30) == "[#####      ]  50%  1:01 left");
  for (unsigned columns = 1; columns < 100; ++columns) {
    CHECK(cli::progress_text(1, 1000, 5000, columns).size() < columns);
    CHECK(cli::progress_text(123'456, 0, 1, columns).size() < columns);
  }
}

}  // namespace
}  // namespace mochi::test
