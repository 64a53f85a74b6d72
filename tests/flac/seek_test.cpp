#include <random>

#include "flac/streams.h"
#include "support/catch.h"

namespace mochi::test {
namespace {

/// Noise, silence and tones, whose frames differ in size by a factor of 100.
struct UnevenFlac {
  static constexpr size_t kBlock = 256;
  static constexpr size_t kFrames = 150'000;

  UnevenFlac() {
    for (const Signal signal : {Signal::kNoise, Signal::kSilence, Signal::kTones}) {
      append(pcm, make_pcm(signal, kCd, kFrames / 3));
    }
    flac::Settings settings = flac::settings_for(0, kCd);
    settings.block_size = kBlock;
    settings.seek_plan.emplace().samples = {0, 20'000, 70'000, 110'000, 140'000};
    file = write_flac(pcm, kCd, settings);
  }

  Bytes pcm;
  Bytes file;
};

TEST_CASE("seeks land exactly, with a stale table, no length, a long tag or a cut end") {
  static const UnevenFlac kStream;
  Bytes file = kStream.file;
  constexpr size_t kFirstPoint = 46;
  switch (GENERATE(range(0, 6))) {
    case 1: file[kFirstPoint + 2 * 18 + 6] ^= 0x10; break;   // A point's sample,
    case 2: file[kFirstPoint + 3 * 18 + 14] ^= 0x10; break;  // and one's offset.
    case 3: std::fill(&file[22], &file[42], 0); break;
    case 4: append(file, "APETAGEX" + std::string(100'000, 'x')); break;
    case 5: file.resize(file.size() - 1'000); break;
    default: break;
  }
  Surroundings around(GENERATE(1u, 3u));
  MemorySource source(file);
  Input input(source);
  const auto reader = flac::open_reader(input, around.context);
  std::mt19937 random(1);
  for (int i = 0; i < 40; ++i) {
    const size_t frame = random() % (UnevenFlac::kFrames - 5'000);
    CAPTURE(frame);
    reader->seek(frame);
    const Pcm piece = reader->read(1 + random() % 2'000);
    REQUIRE(!piece.empty());
    REQUIRE(
        std::ranges::equal(piece.bytes(), ByteView(kStream.pcm).subspan(4 * frame, piece.size())));
  }
}

TEST_CASE_METHOD(UnevenFlac, "a read decodes little more than was asked for, until reads go on") {
  Surroundings around;
  MemorySource source(file);
  Input input(source);
  const auto reader = flac::open_reader(input, around.context);
  CHECK(reader->read(10).size() == 4 * kBlock);
  reader->seek(100 * kBlock + 200);
  CHECK(reader->read(100).size() == 4 * (56 + kBlock));
  size_t reads = 0;
  while (!reader->read(100).empty()) ++reads;
  CHECK(reads < 15);
  reader->seek(UINT64_MAX);
  CHECK(reader->read(1).empty());
}

}  // namespace
}  // namespace mochi::test
