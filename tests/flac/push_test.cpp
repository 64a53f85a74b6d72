#include "support/push.h"

#include "flac/push_reader.h"
#include "flac/streams.h"
#include "support/catch.h"

namespace mochi::test {
namespace {

struct PushedFlac {
  static constexpr size_t kBlock = 256;
  static constexpr size_t kBlockBytes = 4 * kBlock;

  explicit PushedFlac(Signal signal = Signal::kTones) : pcm(make_pcm(signal, kCd, 9 * kBlock + 5)) {
    flac::Settings settings = flac::settings_for(5, kCd);
    settings.block_size = kBlock;
    file = write_flac(pcm, kCd, settings);
    offsets = Dissection(file).offsets;
  }

  Bytes decode(size_t piece) {
    return push_to_end(*flac::make_push_reader(around.context), file, piece);
  }
  void pass_over_damage() {
    around.context.on_damage = [this](const Damage& found) { damage.push_back(found); };
  }

  Bytes pcm;
  Bytes file;
  std::vector<size_t> offsets;
  Surroundings around;
  std::vector<Damage> damage;
};

TEST_CASE("a pushed frame is given with its last byte, and the header with its own") {
  PushedFlac stream(GENERATE(from_range(kSignals)));
  stream.offsets.push_back(stream.file.size());
  const size_t piece = GENERATE(1, 7, 100'000);
  const auto reader = flac::make_push_reader(stream.around.context);
  Bytes audio;
  size_t fed = 0;
  for (size_t frames = 0; frames < stream.offsets.size(); ++frames) {
    const ByteView part = ByteView(stream.file).subspan(fed, stream.offsets[frames] - fed);
    REQUIRE(push(*reader, part.first(part.size() - 1), piece).empty());
    REQUIRE((reader->description() != nullptr) == (frames > 0));
    append(audio, push(*reader, part.last(1), 1));
    REQUIRE(audio.size() == std::min(frames * PushedFlac::kBlockBytes, stream.pcm.size()));
    REQUIRE(reader->description()->frames == stream.pcm.size() / 4);
    fed += part.size();
  }
  reader->finish();
  CHECK(reader->take().empty());
  CHECK(audio == stream.pcm);
  CHECK(failure_of([&] { reader->feed(stream.file); }) == ErrorKind::kUsage);
}

TEST_CASE_METHOD(PushedFlac, "pushed FLAC may have tags at both ends") {
  Bytes tagged = {'I', 'D', '3', 3, 0, 0, 0, 0, 0, 2, 0, 0, 0, 0, 0};
  append(tagged, file);
  append(tagged, "TAG" + std::string(125, '\xFF'));
  file = tagged;
  if (GENERATE(false, true)) pass_over_damage();
  CHECK(decode(GENERATE(1, 13, 1000, 100'000)) == pcm);
  CHECK(damage.empty());
}

TEST_CASE_METHOD(PushedFlac, "the end of pushed FLAC checks its length, and its MD5 if asked") {
  file[30] ^= 1;
  CHECK(failure_of([&] { decode(100); }) == ErrorKind::kDamaged);
  around.context.checks_whole_stream = false;
  CHECK(decode(100) == pcm);
  for (const size_t size : {offsets[4] + 9, offsets[4], size_t{20}, size_t{0}}) {
    file.resize(size);
    CHECK(failure_of([&] { decode(100); }) == ErrorKind::kDamaged);
  }
}

TEST_CASE_METHOD(PushedFlac, "damage to pushed FLAC is placed, and costs one frame") {
  const size_t frame = GENERATE(0, 4, 9);
  const size_t piece = GENERATE(1, 333, 100'000);
  file[offsets[frame] + GENERATE(0, 12)] ^= 0x10;
  CHECK(error_of([&] { decode(piece); }).value().position().byte == offsets[frame]);
  pass_over_damage();
  const size_t first = frame * kBlockBytes;
  std::fill_n(&pcm[first], std::min(kBlockBytes, pcm.size() - first), 0);
  CHECK(decode(piece) == pcm);
  CHECK(damage.at(0).error.position().frame == frame * kBlock);
}

TEST_CASE_METHOD(PushedFlac, "a pushed stream can be joined mid-way, if that is allowed") {
  file.erase(file.begin(), file.begin() + static_cast<ptrdiff_t>(offsets[2] + 5));
  const size_t piece = GENERATE(1, 100'000);
  CHECK(failure_of([&] { decode(piece); }) == ErrorKind::kDamaged);
  around.context.joins_streams = true;
  CHECK(push(*flac::make_push_reader(around.context), file, piece) ==
        Bytes(pcm.begin() + 3 * kBlockBytes, pcm.end()));
}

TEST_CASE_METHOD(PushedFlac, "what is not native FLAC is refused before it fills the memory") {
  const auto feed = [&](ByteView bytes) {
    return failure_of([&] { push(*flac::make_push_reader(around.context), bytes, 50'000); });
  };
  CHECK(feed(Bytes(1'200'000, 'x')) == ErrorKind::kDamaged);
  CHECK(feed(as_bytes("OggS and so on")) == ErrorKind::kUnsupported);
}

TEST_CASE("the largest frame can be pushed a byte at a time") {
  // Starting again with each byte would go through 10 GB.
  const Bytes pcm = make_pcm(Signal::kTones, kCd, flac::kMaxBlockSize);
  flac::Settings settings = flac::settings_for(0, kCd);
  settings.block_size = flac::kMaxBlockSize;
  Surroundings around;
  CHECK(push(*flac::make_push_reader(around.context), write_flac(pcm, kCd, settings), 1) == pcm);
}

}  // namespace
}  // namespace mochi::test
