#include "support/push.h"

#include "dense/files.h"
#include "support/catch.h"
#include "support/signals.h"

namespace mochi::test {
namespace {

struct PushedMochi {
  static constexpr AudioFormat kFormat = {44100, 2, 16};
  static constexpr size_t kChunkFrames = 100;

  PushedMochi() {
    MemorySource source(file);
    Input input(source);
    input.skip(dense::kSignature.size());
    while (dense::read_record(input)) ends.push_back(input.position());
  }

  Bytes decode(size_t piece) {
    return push_to_end(*dense::make_push_reader(around.context), file, piece);
  }

  Bytes pcm = make_pcm(Signal::kTones, kFormat, 5 * kChunkFrames);
  Bytes file = pack_in_chunks(pcm, kFormat, kChunkFrames);
  std::vector<size_t> ends;  // Of the start record, five chunks, the index and the end record.
  Surroundings around;
};

TEST_CASE_METHOD(PushedMochi, "a pushed chunk is given with its last byte") {
  const size_t piece = GENERATE(1, 100'000);
  const auto reader = dense::make_push_reader(around.context);
  Bytes audio = push(*reader, ByteView(file).first(ends[0]), piece);
  for (size_t chunk = 1; chunk <= 5; ++chunk) {
    const ByteView record(&file[ends[chunk - 1]], &file[ends[chunk]]);
    REQUIRE(push(*reader, record.first(record.size() - 1), piece).empty());
    REQUIRE(reader->description()->format == kFormat);
    append(audio, push(*reader, record.last(1), 1));
    REQUIRE(audio.size() == chunk * 4 * kChunkFrames);
  }
  CHECK(push_to_end(*reader, ByteView(file).subspan(ends[5]), piece).empty());
  CHECK(audio == pcm);
  CHECK(reader->description()->frames == 5 * kChunkFrames);
  CHECK(reader->description()->stored_checksum.size() == 8);
  CHECK(reader->description()->stored_checksum ==
        OpenFile(file).reader->description().stored_checksum);
}

TEST_CASE_METHOD(PushedMochi, "the description of a pushed file waits for its tags") {
  Description tagged = described_as(kFormat);
  tagged.metadata = {{"TITLE=Tide"}, {{BlockType::kApplication, Bytes(70'000, 'x')}}};
  file = pack(pcm, tagged, tagged);
  const auto reader = dense::make_push_reader(around.context);
  for (size_t at = 0; reader->description() == nullptr; ++at) reader->feed({&file.at(at), 1});
  CHECK(reader->description()->metadata == tagged.metadata);
}

TEST_CASE_METHOD(PushedMochi, "a pushed file that is cut or goes on is damaged") {
  file.resize(
      GENERATE_COPY(size_t{0}, size_t{10}, ends[2], ends[2] + 30, ends[7] - 1, ends[7] + 1));
  const size_t piece = GENERATE(1, 100'000);
  CHECK(failure_of([&] { decode(piece); }) == ErrorKind::kDamaged);
}

TEST_CASE_METHOD(PushedMochi, "damage to a pushed file costs one chunk") {
  const size_t chunk = GENERATE(0, 2, 4);
  const size_t piece = GENERATE(1, 77, 100'000);
  file[ends[chunk] + GENERATE(0, 4, 50)] ^= 1;
  CHECK(error_of([&] { decode(piece); }).value().position().byte == ends[chunk]);
  std::vector<uint64_t> silenced;
  around.context.on_damage = [&](const Damage& found) {
    silenced.push_back(found.silenced_frames);
  };
  std::fill_n(&pcm[chunk * 4 * kChunkFrames], 4 * kChunkFrames, 0);
  CHECK(decode(piece) == pcm);
  CHECK(silenced == std::vector<uint64_t>{kChunkFrames});
}

TEST_CASE_METHOD(PushedMochi, "the hash of all the audio is checked only if asked") {
  const dense::StreamEnd wrong = {.info = {kFormat, kChunkFrames, 5 * kChunkFrames},
                                  .audio_hash = 1};
  file.resize(ends[6]);
  append(file, dense::frame_record(dense::RecordKind::kEnd, 5, dense::write_end(wrong)));
  CHECK(failure_of([&] { decode(1000); }) == ErrorKind::kDamaged);
  around.context.checks_whole_stream = false;
  CHECK(decode(1000) == pcm);
}

}  // namespace
}  // namespace mochi::test
