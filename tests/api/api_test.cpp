#include "mochi/decoder.h"
#include "mochi/encoder.h"
#include "mochi/mochi.h"
#include "mochi/version.h"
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

int append_to_bytes(void* bytes, const void* data, size_t size) {
  append(*static_cast<Bytes*>(bytes), ByteView(static_cast<const uint8_t*>(data), size));
  return 0;
}

TEST_CASE("the C API encodes, tags, seeks and decodes") {
  CHECK(std::string(mochi_version()) == version());
  const mochi_format format = {44100, 1, 16, MOCHI_INTEGER, 0, 0};
  const Bytes pcm = make_pcm(Signal::kTones, {44100, 1, 16}, 50'000);
  mochi_options* options = mochi_options_new();
  mochi_options_set_file_format(options, GENERATE(MOCHI_FORMAT_FLAC, MOCHI_FORMAT_MOCHI));
  mochi_options_set_level(options, 2);
  REQUIRE(mochi_options_add_tag(options, "TITLE=C", nullptr) == MOCHI_OK);

  Bytes file;
  const mochi_sink sink = {&file, append_to_bytes, nullptr};
  mochi_encoder* encoder = nullptr;
  REQUIRE(mochi_encoder_open(&sink, &format, options, &encoder, nullptr) == MOCHI_OK);
  CHECK(mochi_encoder_write(encoder, pcm.data(), 50'000, nullptr) == MOCHI_OK);
  CHECK(mochi_encoder_finish(encoder, nullptr) == MOCHI_OK);
  mochi_encoder_free(encoder);
  mochi_options_free(options);

  Bytes tagged;
  const mochi_sink tagged_sink = {&tagged, append_to_bytes, nullptr};
  const mochi_source untagged = mochi_memory_source(file.data(), file.size());
  const char* tags[] = {"TITLE=D"};
  REQUIRE(mochi_copy_with_tags(&untagged, &tagged_sink, tags, 1, nullptr) == MOCHI_OK);

  const mochi_source source = mochi_memory_source(tagged.data(), tagged.size());
  mochi_decoder* decoder = nullptr;
  REQUIRE(mochi_decoder_open(&source, nullptr, &decoder, nullptr) == MOCHI_OK);
  CHECK(mochi_decoder_format(decoder).rate == 44100);
  CHECK(std::string(mochi_decoder_tag(decoder, 0)) == "TITLE=D");
  CHECK(mochi_decoder_tag(decoder, 1) == nullptr);
  Bytes end(100);
  size_t frames = 0;
  CHECK(mochi_decoder_seek(decoder, 49'990, nullptr) == MOCHI_OK);
  CHECK(mochi_decoder_read(decoder, end.data(), 50, &frames, nullptr) == MOCHI_OK);
  CHECK((frames == 10 && std::equal(pcm.end() - 20, pcm.end(), end.begin())));
  CHECK(mochi_decoder_frames(decoder) == 50'000);
  mochi_decoder_free(decoder);
}

TEST_CASE("the C API turns every failure into a status") {
  const mochi_format format = {44100, 1, 16, MOCHI_INTEGER, 0, 0};
  const Bytes pcm = make_pcm(Signal::kTones, {44100, 1, 16}, 9000);
  mochi_buffer file = {};
  mochi_buffer back = {};
  mochi_format found = {};
  mochi_error error = {};
  REQUIRE(mochi_encode(pcm.data(), 9000, &format, nullptr, &file, &error) == MOCHI_OK);
  REQUIRE(mochi_decode(file.data, file.size, nullptr, &found, &back, &error) == MOCHI_OK);
  CHECK(Bytes(back.data, back.data + back.size) == pcm);
  mochi_buffer_free(&back);

  file.data[file.size - 5] ^= 1;
  CHECK(mochi_decode(file.data, file.size, nullptr, &found, &back, &error) == MOCHI_DAMAGED);
  CHECK((back.data == nullptr && error.frame == 8192 && error.message[0] != '\0'));
  mochi_buffer_free(&file);

  const mochi_sink broken = {nullptr, [](void*, const void*, size_t) { return -1; }, nullptr};
  mochi_encoder* encoder = nullptr;
  CHECK(mochi_encoder_open(&broken, &format, nullptr, &encoder, &error) == MOCHI_IO);
  CHECK(mochi_encoder_write(nullptr, pcm.data(), 1, &error) == MOCHI_USAGE);
  CHECK(mochi_encode(nullptr, 1, &format, nullptr, &file, nullptr) == MOCHI_USAGE);
}

}  // namespace
}  // namespace mochi::test
