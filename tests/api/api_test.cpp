#include "mochi/decoder.h"
#include "mochi/encoder.h"
#include "support/catch.h"
#include "support/program.h"
#include "support/signals.h"
#include "support/streams.h"

namespace mochi::test {
namespace {

using Tags = std::vector<std::string>;

TEST_CASE("a buffer comes back with its format and tags") {
  const AudioFormat format = {48000, 4, 20, SampleType::kInteger, 0x5003};
  const Bytes pcm = make_pcm(Signal::kTones, format, 10'000);
  const FileFormat kind = GENERATE(FileFormat::kFlac, FileFormat::kMochi);
  const Audio audio =
      decode(encode(pcm, format, {.format = kind, .verify = true, .tags = {"TITLE=A"}}));
  CHECK(audio.format == format);
  CHECK(audio.pcm == pcm);
  CHECK(audio.tags.at(0) == "TITLE=A");
}

TEST_CASE("streams take pieces of any size, and seek to the sample") {
  const AudioFormat format = {44100, 2, 24};
  const EncodeOptions options = {.format = GENERATE(FileFormat::kFlac, FileFormat::kMochi),
                                 .threads = 3};
  const std::vector<int32_t> samples = make_samples(Signal::kTones, format, 300'000);
  PipeSink sink;
  Encoder encoder(sink, format, options);
  for (size_t at = 0, size = 2; at < samples.size(); at += size, size = size * 7 % 90'002) {
    encoder.write(std::span(samples).subspan(at, std::min(size, samples.size() - at)));
  }
  encoder.finish();
  CHECK(failure_of([&] { encoder.finish(); }) == ErrorKind::kUsage);

  MemorySource file(sink.bytes);
  PipeSource pipe(sink.bytes);
  const bool can_go_back = GENERATE(true, false);
  Decoder decoder(can_go_back ? static_cast<Source&>(file) : pipe, {.threads = 3});
  std::vector<int32_t> piece(2 * 100);
  for (const size_t frame : {5, 200, 250'000, 299'900, 123'456}) {
    if (frame == 123'456 && !can_go_back) break;
    decoder.seek(frame);
    REQUIRE(decoder.read(piece) == 100);
    CHECK(std::equal(piece.begin(), piece.end(), &samples[2 * frame]));
  }
  decoder.seek(300'000);
  CHECK(decoder.read(piece) == 0);
}

TEST_CASE("a file is compressed, tagged and restored") {
  Bytes wav = make_wav(make_pcm(Signal::kTones, {8000, 1, 8}, 999), {8000, 1, 8});
  append(wav, "junk at the end");
  MemorySource original(wav);
  MemorySink packed;
  compress(original, packed,
           {.format = GENERATE(FileFormat::kFlac, FileFormat::kMochi), .tags = {"A=1"}});
  MemorySource untagged(packed.bytes);
  MemorySink tagged;
  copy_with_tags(untagged, tagged, {"B=2"});
  CHECK(decode(tagged.bytes).tags == Tags{"B=2"});
  MemorySource source(tagged.bytes);
  MemorySink restored;
  restore(source, restored);
  CHECK(restored.bytes == wav);
}

TEST_CASE("misuse is an error, never a wrong file") {
  const Bytes four = {0, 0x7F, 0, 0};
  CHECK(failure_of([&] { encode(four, {8000, 0, 16}); }) == ErrorKind::kUsage);
  CHECK(failure_of([&] { encode(four, {8000, 1, 24}); }) == ErrorKind::kUsage);
  CHECK(failure_of([&] { encode(four, {8000, 1, 12}); }) == ErrorKind::kUsage);
  CHECK(failure_of([&] { encode(four, {8000, 1, 16}, {.level = 9}); }) == ErrorKind::kUsage);
  CHECK(failure_of([&] {
          encode(four, {8000, 1, 16}, {.tags = {"no key"}});
        }) == ErrorKind::kUsage);
  CHECK(failure_of([&] {
          encode(four, {8000, 1, 32, SampleType::kFloat});
        }) == ErrorKind::kUnsupported);
  CHECK(failure_of([&] { decode(four); }) == ErrorKind::kDamaged);

  PipeSink sink;
  Encoder encoder(sink, {8000, 1, 16}, {}, 3);
  CHECK(failure_of([&] { encoder.write(std::vector<int32_t>{32768}); }) == ErrorKind::kUsage);
  encoder.write(four);
  CHECK(failure_of([&] { encoder.finish(); }) == ErrorKind::kUsage);
}

}  // namespace
}  // namespace mochi::test
