// Files that were joined without encoding them again, so that their frames' numbers start again.
#include "flac/streams.h"
#include "support/catch.h"

namespace mochi::test {
namespace {

struct JoinedPart {
  JoinedPart(size_t frames, uint32_t block_size, uint32_t seed, bool variable_blocks = false)
      : JoinedPart(make_pcm(Signal::kTones, kCd, frames, seed), block_size, variable_blocks) {}
  JoinedPart(Bytes audio, uint32_t block_size, bool variable_blocks) : pcm(std::move(audio)) {
    flac::Settings settings = flac::settings_for(0, kCd);
    settings.block_size = block_size;
    settings.variable_blocks = variable_blocks;
    file = write_flac(pcm, kCd, settings);
    offsets = Dissection(file).offsets;
  }

  ByteView header() const { return ByteView(file).first(offsets[0]); }
  ByteView frames(size_t first = 0) const { return ByteView(file).subspan(offsets[first]); }

  Bytes pcm;
  Bytes file;
  std::vector<size_t> offsets;
};

Bytes concatenated(std::initializer_list<ByteView> parts) {
  Bytes all;
  for (const ByteView part : parts) append(all, part);
  return all;
}

TEST_CASE("joined frames simply decode, and seek, if the length and MD5 are those of the whole") {
  const bool variable_blocks = GENERATE(false, true);
  const JoinedPart a(10'000, 512, 1, variable_blocks);
  const JoinedPart b(GENERATE(3'000, 30'000), GENERATE(256, 192), 2);
  const JoinedPart whole(concatenated({a.pcm, b.pcm, a.pcm}), 256, false);
  const Bytes file = concatenated({whole.header(), a.frames(), b.frames(), a.frames()});
  CHECK(read_flac(file) == whole.pcm);
  std::vector<Damage> damage;
  CHECK(read_flac(file, 3, &damage) == whole.pcm);
  CHECK(damage.empty());

  Surroundings around;
  MemorySource source(file);
  Input input(source);
  const auto reader = flac::open_reader(input, around.context);
  for (const size_t frame : {9'000, 2'500, 22'000, 10'000, 9'999, 12'900, 0}) {
    CAPTURE(frame);
    reader->seek(frame);
    const Pcm piece = reader->read(100);
    REQUIRE(!piece.empty());
    CHECK(std::ranges::equal(piece.bytes(), ByteView(whole.pcm).subspan(4 * frame, piece.size())));
  }
}

TEST_CASE("joined files whose header is the first one's are damaged, but lose no frame") {
  const JoinedPart a(GENERATE(2'560, 3'000), 256, 1);
  const JoinedPart b(GENERATE(1'000, 2'560, 6'000), GENERATE(256, 576), 2);
  Bytes file = concatenated({a.file, GENERATE(false, true) ? ByteView(b.file) : b.frames()});
  if (GENERATE(false, true)) std::fill(&file[22], &file[42], 0);  // No length and no MD5.
  CHECK(failure_of([&] { read_flac(file); }).has_value());
  std::vector<Damage> damage;
  CHECK(read_flac(file, 1, &damage) == concatenated({a.pcm, b.pcm}));
  CHECK(!damage.empty());
}

TEST_CASE("a joined part may be an excerpt, or have a damaged start") {
  const JoinedPart a(5'120, 256, 1);
  JoinedPart b(5'120, 256, 2);
  std::vector<Damage> damage;
  CHECK(read_flac(concatenated({a.file, b.frames(5)}), 1, &damage) ==
        concatenated({a.pcm, ByteView(b.pcm).subspan(5 * 4 * 256)}));

  b.file[b.offsets[0] + 20] ^= 1;
  std::fill_n(b.pcm.begin(), 4 * 256, 0);
  CHECK(read_flac(concatenated({a.file, b.frames()}), 1, &damage) == concatenated({a.pcm, b.pcm}));
}

TEST_CASE("earlier frames that overwrite the end are no joined part") {
  JoinedPart a(5'120, 256, 1);
  const Bytes copy(&a.file[a.offsets[10] - 50], &a.file[a.offsets[12]]);
  a.file.resize(a.offsets[18] + 50);
  append(a.file, copy);
  std::fill(a.pcm.begin() + 18 * 4 * 256, a.pcm.end(), 0);
  std::vector<Damage> damage;
  CHECK(read_flac(a.file, 1, &damage) == a.pcm);
}

TEST_CASE("a joined file of another format is refused, not dropped") {
  const AudioFormat mono = {44100, 1, 16};
  const Bytes file = concatenated(
      {JoinedPart(1'000, 256, 1).file, write_flac(make_pcm(Signal::kTones, mono, 1'000), mono)});
  std::vector<Damage> damage;
  CHECK(failure_of([&] { read_flac(file, 1, &damage); }) == ErrorKind::kUnsupported);
}

TEST_CASE("a seek does not stray into a second file of the same length") {
  constexpr size_t kSamples = 100 * 1024;
  // A loud start keeps the first file's frame sizes from giving the joint away.
  Bytes first = make_pcm(Signal::kNoise, kCd, 1024, 3);
  append(first, make_pcm(GENERATE(Signal::kSilence, Signal::kTones, Signal::kNoise), kCd,
                         kSamples - 1024, 1));
  const JoinedPart a(first, 1024, false);
  const JoinedPart b(make_pcm(GENERATE(Signal::kTones, Signal::kNoise), kCd, kSamples, 2), 1024,
                     false);
  Bytes file = concatenated({a.file, GENERATE(false, true) ? ByteView(b.file) : b.frames()});
  if (GENERATE(false, true)) std::fill(&file[22], &file[42], 0);  // No length and no MD5.
  for (size_t sample = 5'000; sample < kSamples - 5'000; sample += 15'000) {
    CAPTURE(sample, a.file.size(), file.size());
    Surroundings around;
    MemorySource source(file);
    Input input(source);
    const auto reader = flac::open_reader(input, around.context);
    reader->seek(sample);
    const Pcm piece = reader->read(100);
    REQUIRE(!piece.empty());
    REQUIRE(std::ranges::equal(piece.bytes(), ByteView(a.pcm).subspan(4 * sample, piece.size())));
  }
}

}  // namespace
}  // namespace mochi::test
