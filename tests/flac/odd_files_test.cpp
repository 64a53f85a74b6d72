// Headers that break the rules, and streams that have none.
#include "containers/envelope/envelope_blocks.h"
#include "containers/families/wav.h"
#include "flac/streams.h"
#include "support/catch.h"

namespace mochi::test {
namespace {

struct StreamParts {
  /// A file with these blocks and the frames.
  Bytes file_with(const std::vector<Block>& blocks) const {
    Bytes file = flac::write_blocks(flac::BlockList(blocks.begin(), blocks.end()));
    append(file, ByteView(sound).subspan(stream.offsets[0]));
    return file;
  }

  /// Reading, repairing and tagging all give the audio and the tags, the first two with a warning.
  void check_is_tolerated(const Bytes& file) const {
    for (const bool repairs : {false, true}) {
      Surroundings around;
      if (repairs) around.context.on_damage = [](const Damage& met) { FAIL(met.error.what()); };
      PipeSource pipe(file);
      MemorySource seekable(file);
      Input input(repairs ? static_cast<Source&>(seekable) : pipe);
      const auto reader = flac::open_reader(input, around.context);
      CHECK(reader->stored_metadata().tags == tags);
      CHECK(read_all(*reader) == pcm);
      CHECK(around.notes.size() == 1);
    }
    MemorySource source(file);
    Input input(source);
    MemorySink tagged;
    flac::copy_with_edit(input, tagged, {.metadata = Metadata{{tags[0]}, {}}});
    const Dissection mended(tagged.bytes);
    CHECK(mended.pcm == pcm);
    CHECK(mended.header.tolerated_faults.empty());
  }

  const Bytes pcm = make_pcm(Signal::kTones, kCd, 10'000);
  const Bytes sound = write_flac(pcm);
  const Dissection stream{sound};
  const std::vector<std::string> tags = {"TITLE=Tide", "A=bcd"};
  const Block info = flac::to_block(stream.header.info);
  Block comment = {BlockType::kVorbisComment, write_vorbis_comment(tags, "v")};
  const Block padding = {BlockType::kPadding, Bytes(64)};
};

TEST_CASE_METHOD(StreamParts, "STREAMINFO may come late, but not twice or never") {
  check_is_tolerated(file_with({comment, info}));
  check_is_tolerated(file_with({padding, info, comment}));
  CHECK(failure_of([&] { read_flac(file_with({comment})); }) == ErrorKind::kDamaged);
  CHECK(failure_of([&] { read_flac(file_with({info, info})); }) == ErrorKind::kDamaged);
}

TEST_CASE_METHOD(StreamParts, "a count of tags that is too high costs none") {
  flip(comment.body, 5, comment.body.data()[5] ^ GENERATE(3, 255));
  check_is_tolerated(file_with({info, comment, padding}));
  check_is_tolerated(file_with({info, comment}));
}

TEST_CASE_METHOD(StreamParts, "a block of tags that misstates its size costs none") {
  constexpr size_t kSizeAt = 45;
  Bytes file =
      GENERATE(true, false) ? file_with({info, comment, padding}) : file_with({info, comment});
  file[kSizeAt] += GENERATE(-9, -1, 1, 20);
  check_is_tolerated(file);
}

TEST_CASE_METHOD(StreamParts, "tags are not edited if some cannot be read") {
  flip(comment.body, 11, comment.body.data()[11] ^ 1);  // The first tag's length.
  const Bytes file = file_with({info, comment});
  MemorySource source(file);
  Input input(source);
  MemorySink tagged;
  CHECK(failure_of([&] { flac::copy_with_edit(input, tagged, {.metadata = Metadata{}}); }) ==
        ErrorKind::kUnsupported);
}

TEST_CASE_METHOD(StreamParts, "a kept block that has turned into a seek table is damage") {
  Description description;
  description.format = kCd;
  description.frames = 10'000;
  description.envelope = containers::fresh_wav(kCd, description.frames);
  std::vector<Block> blocks = containers::envelope_to_blocks(description);
  blocks.insert(blocks.begin(), {info, {BlockType::kSeekTable, Bytes(18, 0xFF)}});
  CHECK(read_flac(file_with(blocks)) == pcm);
  for (size_t i = 2; i < blocks.size(); ++i) {
    std::vector<Block> flipped = blocks;
    flipped[i].type = BlockType::kSeekTable;
    CHECK(failure_of([&] { read_flac(file_with(flipped)); }) == ErrorKind::kDamaged);
  }
}

TEST_CASE_METHOD(StreamParts, "a lost start is damage, unless streams are joined") {
  Bytes wiped = sound;
  std::fill_n(wiped.begin(), stream.offsets[1], 0);
  const auto samples_in = [](ByteView file, bool joins) {
    Surroundings around;
    around.context.joins_streams = joins;
    MemorySource source(file);
    Input input(source);
    const size_t bytes = read_all(*flac::open_reader(input, around.context)).size();
    CHECK(around.notes.size() == 1);
    return bytes / kCd.frame_bytes();
  };
  for (const ByteView file : {ByteView(wiped), ByteView(sound).subspan(stream.offsets[1])}) {
    CHECK(failure_of([&] { samples_in(file, false); }) == ErrorKind::kDamaged);
    CHECK(samples_in(file, true) == 10'000 - 4096);
  }
  CHECK(samples_in(ByteView(sound).subspan(stream.offsets[0]), false) == 10'000);
}

TEST_CASE_METHOD(StreamParts, "the MD5 can be left out, but not the length") {
  const auto read_with = [&](const flac::StreamInfo& stated, bool checks) {
    Surroundings around;
    around.context.checks_whole_stream = checks;
    const Bytes file = file_with({flac::to_block(stated)});
    MemorySource source(file);
    Input input(source);
    return read_all(*flac::open_reader(input, around.context));
  };
  flac::StreamInfo stated = stream.header.info;
  stated.md5[0] ^= 1;
  CHECK(read_with(stated, false) == pcm);
  CHECK(failure_of([&] { read_with(stated, true); }) == ErrorKind::kDamaged);
  ++stated.samples;
  CHECK(failure_of([&] { read_with(stated, false); }) == ErrorKind::kDamaged);
}

}  // namespace
}  // namespace mochi::test
