#include <numeric>

#include "api/fixtures.h"
#include "support/catch.h"

namespace mochi::test {
namespace {

TEST_CASE("a wiped start is damage, unless the caller joins streams") {
  const Bytes pcm = make_pcm(Signal::kTones, kStereo, 100'000);
  Bytes file = encode(pcm, kStereo);
  std::fill_n(file.begin(), file.size() / 3, 0);
  CHECK(failure_of([&] { decode(file); }) == ErrorKind::kDamaged);
  MemorySource source(file);
  MemorySink sink;
  CHECK(failure_of([&] { restore(source, sink); }) == ErrorKind::kDamaged);

  int warnings = 0;
  const Bytes rest = decode_with(
      Context(1).join_streams(true).on_warning([&](const std::string&) { ++warnings; }), file);
  CHECK(warnings == 1);
  REQUIRE(rest.size() > pcm.size() / 2);
  CHECK(std::equal(rest.rbegin(), rest.rend(), pcm.rbegin()));
}

TEST_CASE("the whole stream's checksum can be left out, but not those of its parts") {
  const Bytes pcm = make_pcm(Signal::kTones, kStereo, 20'000);
  Bytes file = encode(pcm, kStereo);
  const Context quick = Context(1).check_whole_stream(false);
  file[kMd5Offset] ^= 1;
  CHECK(decode_with(quick, file) == pcm);

  MemorySource source(file);
  Bytes exactly_all(pcm.size());
  CHECK(failure_of([&] { Decoder(source).read(exactly_all); }) == ErrorKind::kDamaged);

  file[file.size() / 2] ^= 1;
  CHECK(failure_of([&] { decode_with(quick, file); }) == ErrorKind::kDamaged);
}

TEST_CASE("with a callback for damage, compress repairs") {
  const Bytes pcm = make_pcm(Signal::kTones, kStereo, 400'000);
  const EncodeOptions options = {GENERATE(FileFormat::kFlac, FileFormat::kMochi), 0};
  Bytes file = encode(pcm, kStereo, options);
  std::fill_n(&file[file.size() / 2], 100, 0);

  Bytes expected = pcm;
  const Context context = Context(2).on_damage([&](const Error& error, uint64_t silenced) {
    if (silenced > 0) std::fill_n(&expected[4 * error.position().frame.value()], 4 * silenced, 0);
  });
  MemorySource source(file);
  MemorySink sink;
  compress(context, source, sink, options);
  CHECK(expected != pcm);
  CHECK(decode(sink.bytes).pcm == expected);
}

TEST_CASE("progress is heard within a slow chunk, in both directions") {
  constexpr uint64_t kFrames = 8192;
  const AudioFormat format = {44100, GENERATE(uint16_t{1}, uint16_t{4}), 16};
  std::vector<uint64_t> steps;
  const Context context =
      Context(1).on_slow_progress([&](uint64_t frames) { steps.push_back(frames); });
  MemorySink sink;
  Encoder encoder(context, sink, format, {FileFormat::kMochi, 6});
  encoder.write(make_pcm(Signal::kTones, format, kFrames));
  encoder.finish();
  CHECK(steps.size() >= 8);
  CHECK(std::accumulate(steps.begin(), steps.end(), uint64_t{0}) == kFrames);
  decode_with(context, sink.bytes);
  CHECK(std::accumulate(steps.begin(), steps.end(), uint64_t{0}) == 2 * kFrames);
}

TEST_CASE("a limit refuses long audio, whether or not its length is stated") {
  const Bytes pcm = make_pcm(Signal::kSilence, kStereo, 500'000);
  const bool is_stated = GENERATE(true, false);
  PipeSink sink;
  Encoder encoder(sink, kStereo, {GENERATE(FileFormat::kFlac, FileFormat::kMochi), 0},
                  is_stated ? std::optional<uint64_t>(500'000) : std::nullopt);
  encoder.write(pcm);
  encoder.finish();

  CHECK(decode_with(Context(1).limit_decoded_bytes(pcm.size()), sink.bytes) == pcm);
  const Context tight = Context(1).limit_decoded_bytes(pcm.size() - 1);
  CHECK(failure_of([&] { decode_with(tight, sink.bytes); }) == ErrorKind::kUnsupported);
  PipeSource pipe(sink.bytes);
  MemorySink wav;
  CHECK(failure_of([&] { restore(tight, pipe, wav); }) == ErrorKind::kUnsupported);
}

TEST_CASE("a decoder outlives its context, and keeps the rules that it was opened with") {
  const Bytes pcm = make_pcm(Signal::kTones, kStereo, 300'000);
  const Bytes file = encode(pcm, kStereo, {.level = 0});
  MemorySource source(file);
  auto context = std::make_unique<Context>(3);
  Decoder decoder(*context, source);
  context->limit_decoded_bytes(1);
  context.reset();
  CHECK(read_available(decoder) == pcm);
}

TEST_CASE("what follows the audio and cannot be kept is told") {
  Bytes file = encode(make_pcm(Signal::kTones, kStereo, 5000), kStereo);
  append(file, "APETAGEX and what it holds");
  std::string told;
  MemorySource source(file);
  MemorySink sink;
  compress(Context(1).on_warning([&](const std::string& text) { told += text; }), source, sink);
  CHECK(told.find("cannot all be carried over") != std::string::npos);
}

}  // namespace
}  // namespace mochi::test
