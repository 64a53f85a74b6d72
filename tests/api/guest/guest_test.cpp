// What a host process may do to the library: share a context between threads, fork, count faults.
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <future>

#include "api/fixtures.h"
#include "support/catch.h"

namespace mochi::test {
namespace {

/// Whether `work` returns true in a child of fork(), without hanging.
bool holds_in_child(const std::function<bool()>& work) {
  const pid_t child = fork();
  if (child == 0) {
    alarm(60);
    _exit(!failure_of([&] {
      if (!work()) _exit(1);
    })
              ? 0
              : 2);
  }
  int status = -1;
  return child > 0 && waitpid(child, &status, 0) == child && status == 0;
}

struct LongFile {
  const Bytes pcm = make_pcm(Signal::kTones, kStereo, 600'000);
  const Bytes file = encode(pcm, kStereo, {.level = 0});
  MemorySource source{file};
  Bytes start = Bytes(1'000'000);
};

TEST_CASE_METHOD(LongFile, "several threads share a context", "[threads]") {
  const Context context(GENERATE(1, 3));
  std::vector<std::future<Bytes>> results(4);
  for (std::future<Bytes>& result : results) {
    result = std::async(std::launch::async, [&] { return decode_with(context, file); });
  }
  for (std::future<Bytes>& result : results) CHECK(result.get() == pcm);
}

TEST_CASE_METHOD(LongFile, "after fork, a threaded stream fails, and can be freed") {
  auto decoder = std::make_unique<Decoder>(source, DecodeOptions{3});
  decoder->read(start);
  MemorySink sink;
  auto encoder = std::make_unique<Encoder>(sink, kStereo, EncodeOptions{.level = 0, .threads = 3});
  encoder->write(pcm);
  CHECK(holds_in_child([&] {
    const bool both_fail = failure_of([&] { decoder->read(start); }) == ErrorKind::kUsage &&
                           failure_of([&] { encoder->finish(); }) == ErrorKind::kUsage;
    decoder.reset();
    encoder.reset();
    return both_fail;
  }));
  CHECK(read_available(*decoder).size() == pcm.size() - start.size());
}

TEST_CASE_METHOD(LongFile, "after fork, a context and a stream of one thread work") {
  auto context = std::make_unique<Context>(3);
  REQUIRE(decode_with(*context, file) == pcm);
  Decoder decoder(source, {1});
  decoder.read(start);
  CHECK(holds_in_child([&] {
    const bool decodes = decode_with(*context, file) == pcm;
    context.reset();
    append(start, read_available(decoder));
    return decodes && start == pcm;
  }));
}

TEST_CASE_METHOD(LongFile, "decoding another file touches no fresh pages", "[pages]") {
  const bool keeps_context = GENERATE(true, false);
  const Bytes either = encode(pcm, kStereo, {GENERATE(FileFormat::kFlac, FileFormat::kMochi), 0});
  const Context context(1);
  const auto faults_in_decoding = [&](int times) {
    rusage before{};
    rusage after{};
    getrusage(RUSAGE_SELF, &before);
    for (int i = 0; i < times; ++i) {
      MemorySource bytes(either);
      Decoder decoder = keeps_context ? Decoder(context, bytes) : Decoder(bytes, {1});
      while (decoder.read(start) > 0) {
      }
    }
    getrusage(RUSAGE_SELF, &after);
    return after.ru_minflt - before.ru_minflt;
  };
  faults_in_decoding(3);
  CHECK(faults_in_decoding(4) < 64);  // One batch of audio alone has that many pages.
}

}  // namespace
}  // namespace mochi::test
