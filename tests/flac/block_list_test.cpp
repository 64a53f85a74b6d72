// The list of metadata blocks: reading it, writing it, and what an edit leaves alone.
#include "flac/streams.h"
#include "flac/syntax/seek_points.h"
#include "metadata/cue_sheet.h"
#include "support/catch.h"

namespace mochi::test {
namespace {

struct ManyBlocks {
  Bytes file_with(const flac::BlockList& blocks) const {
    Bytes bytes = flac::write_blocks(blocks);
    append(bytes, ByteView(plain).subspan(stream.offsets[0]));
    return bytes;
  }

  static Bytes edited(ByteView old, const flac::HeaderEdit& edit) {
    MemorySource source(old);
    Input input(source);
    MemorySink sink;
    flac::copy_with_edit(input, sink, edit);
    return sink.bytes;
  }

  static Block application(std::string_view text) {
    return {BlockType::kApplication, Bytes(text.begin(), text.end())};
  }

  static Block comment(const std::vector<std::string>& tags) {
    return {BlockType::kVorbisComment, write_vorbis_comment(tags, "other")};
  }

  const Bytes plain = write_flac(make_pcm(Signal::kTones, kCd, 10'000));
  const Dissection stream{plain};
  const Block info = flac::to_block(stream.header.info);
  const Block picture = {BlockType::kPicture, random_bytes(70'000)};
  const Block padding = {BlockType::kPadding, Bytes(30, 7)};
  const Block unknown = {static_cast<BlockType>(99), Bytes(3, 1)};
  const Block table = {BlockType::kSeekTable, Bytes(flac::kSeekPointBytes, 0xFF)};
  const Block kept = application("riffRIFF");
  const Block recovery = application("mocr and its shards");
  const Block tags = comment({"A=1"});
  const Bytes file = file_with({info, picture, padding, tags, unknown, table, kept, recovery});
};

TEST_CASE_METHOD(ManyBlocks, "a list that was read is written as the same bytes") {
  MemorySource source(file);
  Input input(source);
  flac::StreamHeader header;
  flac::read_stream_header(input, header);
  const Bytes front(file.begin(), file.begin() + input.position());
  CHECK(header.blocks.size() == 8);
  CHECK(flac::write_blocks(header.blocks, {.file = &input}) == front);
}

TEST_CASE_METHOD(ManyBlocks, "an edit that changes nothing gives the same bytes") {
  const Bytes odd = file_with({tags, info, padding, comment({"B=2"}), padding});
  for (const Bytes& old : {file, odd, file_with({info})}) {
    const flac::StreamHeader header = Dissection(old).header;
    CHECK(edited(old, {.metadata = header.metadata,
                       .padding = static_cast<uint32_t>(header.padding),
                       .md5 = header.info.md5}) == old);
  }
}

TEST_CASE_METHOD(ManyBlocks, "an edit leaves the other blocks in their places") {
  const Block extra = application("mine");
  CHECK(edited(file, {.metadata = Metadata{{"A=22"}, {picture, unknown, kept}}}) ==
        file_with({info, picture, padding, comment({"A=22"}), unknown, table, kept, recovery}));
  CHECK(edited(file, {.metadata = Metadata{{"A=1"}, {unknown, kept, extra}}}) ==
        file_with({info, padding, tags, unknown, table, kept, extra, recovery}));
  CHECK(edited(file, {.padding = 5}) ==
        file_with({info, picture, flac::padding_block(5), tags, unknown, table, kept, recovery}));
  CHECK(edited(file, {.padding = 0}) ==
        file_with({info, picture, tags, unknown, table, kept, recovery}));
}

TEST_CASE_METHOD(ManyBlocks, "an edit of what recovery data covers leaves that data out") {
  CHECK(edited(file, {.drops_kept_chunks = true}) ==
        file_with({info, picture, padding, tags, unknown, table}));
  flac::StreamInfo unsigned_info = stream.header.info;
  unsigned_info.md5 = {};
  CHECK(edited(file_with({flac::to_block(unsigned_info), tags, recovery}),
               {.md5 = stream.header.info.md5}) == file_with({info, tags}));
}

TEST_CASE_METHOD(ManyBlocks, "a patch takes its room from the padding, wherever that is") {
  MemorySource source(file);
  Input input(source);
  const flac::HeaderPatch patch =
      flac::header_patch(input, {{"A=123"}, {picture, unknown, kept}}).value();
  Bytes patched = file;
  std::ranges::copy(patch.bytes, patched.begin() + patch.offset);
  CHECK(patched == file_with({info, picture, flac::padding_block(28), comment({"A=123"}), unknown,
                              table, kept, recovery}));
}

TEST_CASE_METHOD(ManyBlocks, "a new encoding keeps the padding, and has points at the tracks") {
  CueSheet sheet;
  sheet.tracks = {{.number = 1, .indexes = {{1, 0}}},
                  {.number = 2, .offset = 9000, .indexes = {{1, 0}}},
                  {.number = 255, .offset = 10'000}};
  const Bytes old = file_with({info, write_cue_sheet(sheet), flac::padding_block(20'000)});
  Surroundings around;
  MemorySource source(old);
  Input input(source);
  const auto reader = flac::open_reader(input, around.context);
  CHECK(reader->description().coded_bytes == plain.size() - stream.offsets[0]);

  flac::Settings settings = flac::settings_for(5, kCd);
  settings.padding = GENERATE(std::optional<uint32_t>(), 12);
  MemorySink sink;
  const auto writer = flac::make_writer(sink, reader->description(), settings, around.context);
  writer->write(Pcm::copy_of(read_all(*reader)));
  writer->finish(reader->description());
  const flac::StreamHeader header = Dissection(sink.bytes).header;
  CHECK(header.padding == settings.padding.value_or(20'000));
  const auto points = flac::read_seek_points(header.seek_table.value().body);
  REQUIRE(points.size() == 2);
  CHECK(points[0].sample == 0);
  CHECK(points[1].sample == 8192);
}

}  // namespace
}  // namespace mochi::test
