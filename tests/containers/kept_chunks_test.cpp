#include "containers/envelope/envelope_blocks.h"
#include "containers/envelope/extra_chunks.h"
#include "containers/files.h"
#include "support/catch.h"

namespace mochi::test {
namespace {

std::vector<File> kept_blocks(const File& file) {
  std::vector<File> bodies;
  for (const Block& block : containers::envelope_to_blocks(read_file(file).whole)) {
    bodies.emplace_back(as_text(block.body));
  }
  CHECK(bodies.back().starts_with("mocs"));
  bodies.pop_back();
  return bodies;
}

TEST_CASE("orderly chunks are kept in flac's layout") {
  const File wav =
      riff(chunk("bext", "odd") + fmt(24, 1) + chunk("data", "abc") + chunk("iXML", "<a/>"));
  CHECK(kept_blocks(wav) == std::vector<File>{"riff" + wav.substr(0, 12),
                                              "riff" + chunk("bext", "odd"), "riff" + fmt(24, 1),
                                              "riff" + chunk("data", "", 3),
                                              "riff" + chunk("iXML", "<a/>")});
  const File aiff = form("AIFF", comm(1) + ssnd("abcd"));
  CHECK(kept_blocks(aiff) == std::vector<File>{"aiff" + aiff.substr(0, 12), "aiff" + comm(1),
                                               "aiff" + ssnd("abcd").substr(0, 16)});
  const Description plain = {kCd, 1, {}, {}, {}};
  CHECK(kept_blocks(write_file(plain, plain, "abcd", {Container::kWave64}))
            .front()
            .starts_with("w64 riff"));
  CHECK(kept_blocks(wav + id3v1("Title")).front().starts_with("moch"));
}

struct Unpacked {
  Description description;
  std::vector<std::string> notes;
};

/// As a FLAC reader would, which knows only the format and the length of the audio.
Unpacked unpack(const std::vector<Block>& blocks, const Description& audio) {
  Surroundings around;
  Description description = {audio.format, audio.frames, {}, {}, {}};
  containers::envelope_from_blocks(blocks, description, around.context);
  return {description, around.notes};
}

/// In flac's layout, or with junk in ours.
Description small_file(const File& junk) {
  return read_file(riff(chunk("bext", "take") + fmt() + chunk("data", "abcd")) + junk).whole;
}

TEST_CASE("a chunk too large for a block is split over ours") {
  const Description whole =
      read_file(riff(fmt() + chunk("data", "abcd") + chunk("JUNK", File(17 << 20, 'x')))).whole;
  const std::vector<Block> blocks = containers::envelope_to_blocks(whole);
  REQUIRE(blocks.size() == 3);
  CHECK(blocks[0].body.size() == kMaxBlockBytes);
  CHECK((unpack(blocks, whole).description.envelope == whole.envelope));
}

TEST_CASE("copies of a description share its chunks") {
  const Description original = small_file("junk");
  const std::vector<Description> copies(2, original);
  CHECK(copies[1].envelope.value().head.data() == original.envelope.value().head.data());
}

TEST_CASE("kept chunks that belong to other audio stay in the metadata") {
  Description other = small_file(GENERATE("", "junk"));
  std::vector<Block> blocks = containers::envelope_to_blocks(other);
  switch (GENERATE(0, 1, 2)) {
    case 0: other.frames = 2; break;
    case 1: other.format.rate = 48000; break;
    default:
      blocks.pop_back();
      blocks.back().body = Bytes(blocks.back().body.begin(), blocks.back().body.end() - 1);
  }
  const Unpacked found = unpack(blocks, other);
  CHECK(!found.description.envelope);
  CHECK((found.description.metadata.blocks == blocks));
  CHECK(found.notes.size() == 1);
}

TEST_CASE("any flipped bit in the kept chunks or their checksums is damage") {
  const Description whole = small_file(GENERATE("", "junk"));
  std::vector<Block> blocks = containers::envelope_to_blocks(whole);
  const auto is_found = [&] {
    return failure_of([&] { unpack(blocks, whole); }) == ErrorKind::kDamaged;
  };
  for (Block& block : blocks) {
    for (size_t bit = 0; bit < 8 * block.body.size(); ++bit) {
      flip(block.body, bit / 8, 1 << bit % 8);
      REQUIRE(is_found());
      flip(block.body, bit / 8, 1 << bit % 8);
    }
    block.type = BlockType::kPicture;
    CHECK(is_found());
    block.type = BlockType::kApplication;
  }
  CHECK(!is_found());
}

TEST_CASE("damaged chunks are reported once and left out, where damage is passed over") {
  Description description = small_file(GENERATE("", "junk"));
  std::vector<Block> blocks = containers::envelope_to_blocks(description);
  flip(blocks[0].body, GENERATE(0, 9), 1);
  blocks.push_back({BlockType::kApplication, Bytes(12, 'x')});
  description.envelope.reset();
  Surroundings around;
  int reports = 0;
  around.context.on_damage = [&](const Damage&) { ++reports; };
  containers::envelope_from_blocks(blocks, description, around.context);
  CHECK(reports == 1);
  CHECK(!description.envelope);
  CHECK((description.metadata.blocks == std::vector{blocks.back()}));
}

TEST_CASE("removing whole blocks is no damage") {
  const Description whole = small_file("");
  std::vector<Block> blocks = containers::envelope_to_blocks(whole);

  const Unpacked only_checksums = unpack({blocks.back()}, whole);
  CHECK(only_checksums.notes.empty());
  CHECK(only_checksums.description.metadata.blocks.empty());

  const Unpacked only_chunks = unpack({blocks.begin(), blocks.end() - 1}, whole);
  CHECK((only_chunks.description.envelope == whole.envelope));

  blocks.erase(blocks.begin() + 1);
  const Unpacked without_one = unpack(blocks, whole);
  CHECK(!without_one.description.envelope);
  CHECK(without_one.notes.size() == 1);
}

TEST_CASE("the chunks that would be missed are named, before the audio and after it") {
  const File wav = riff(chunk("JUNK", "") + chunk("bext", "") + fmt(8, 1) + chunk("data", "abc") +
                        chunk("iXML", ""));
  const Reading reading = read_file(id3v2("") + wav);
  CHECK(containers::extra_chunk_ids(reading.whole.envelope.value()) ==
        std::vector<std::string>{"bext", "iXML", "ID3"});
}

TEST_CASE("an envelope is plain only if a fresh header of a known length equals it") {
  const File wav = riff(fmt() + chunk("data", "abcd"));
  CHECK(containers::has_plain_envelope(read_file(wav).whole));
  CHECK(!containers::has_plain_envelope(read_file(wav + "x").whole));
  CHECK(!containers::has_plain_envelope(read_file(riff(fmt() + chunk("data", ""))).whole));
  CHECK(!containers::has_plain_envelope(read_file(wav, Medium::kPipe).at_start));
}

}  // namespace
}  // namespace mochi::test
