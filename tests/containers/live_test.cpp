#include <algorithm>

#include "containers/files.h"
#include "support/catch.h"

namespace mochi::test {
namespace {

constexpr size_t kSecondBytes = 4 * size_t{44100};

/// A pipe that knows how much of it had to arrive.
class CountingPipe final : public Source {
 public:
  explicit CountingPipe(const File& file) : pipe_(as_bytes(file)) {}

  size_t read(std::span<uint8_t> into) override {
    const size_t count = pipe_.read(into);
    given += count;
    return count;
  }

  size_t given = 0;

 private:
  PipeSource pipe_;
};

struct LiveReading {
  File audio;
  size_t longest_lag = 0;  ///< In bytes, while the first two seconds are read.
};

LiveReading read_live(const File& file, bool is_raw = false) {
  CountingPipe pipe(file);
  Input input(pipe);
  Surroundings around;
  const auto reader = is_raw ? containers::open_raw_reader(input, kCd, {2}, around.context)
                             : containers::open_reader(input, {}, around.context);
  CHECK(!reader->description().expected_frames());
  around.context.is_live = true;
  LiveReading reading;
  for (Pcm pcm; !(pcm = reader->read(1 << 20)).empty(); reading.audio += as_text(pcm.bytes())) {
    if (reading.audio.size() < 2 * kSecondBytes) {
      reading.longest_lag = std::max(reading.longest_lag, pipe.given - reading.audio.size());
    }
  }
  return reading;
}

TEST_CASE("a live pipe is passed on within a quarter of a second, without its last chunks") {
  // The start looks like a long chunk of an unknown name.
  const File pcm = chunk("abcd", "", 400'000) + tones(kCd, 3 * 44100);
  const uint32_t size = GENERATE(0u, 0x7FFF'FFFFu, 0x8000'0000u, UINT32_MAX);
  const File tail = GENERATE(File(), id3v1("Title"), chunk("JUNK", File(300'000, 'x')),
                             id3v2(File(100'000, 0)) + id3v1("Title"));
  const LiveReading reading = read_live(riff(fmt() + chunk("data", pcm, size), size) + tail);
  CHECK(same(reading.audio, pcm));
  CHECK(reading.longest_lag < kSecondBytes / 4);
}

TEST_CASE("live AU, CAF and raw audio are passed on as soon") {
  const File silence(3 * kSecondBytes, 0);
  for (const LiveReading& reading : {read_live(au_header(UINT32_MAX) + silence),
                                     read_live(caf_start() + caf_data(silence, UINT64_MAX)),
                                     read_live(silence, /*is_raw=*/true)}) {
    CHECK(same(reading.audio, silence));
    CHECK(reading.longest_lag < kSecondBytes / 4);
  }
}

TEST_CASE("a pipe that states its length is expected to have it") {
  CHECK(read_file(au_header(8) + "abcdefgh", Medium::kPipe).at_start.expected_frames() == 2u);
  CHECK(read_file(riff(fmt() + chunk("data", "abcd")), Medium::kPipe).at_start.expected_frames() ==
        1u);
}

}  // namespace
}  // namespace mochi::test
