// Healing FLAC by its own checksums.
#include "flac/decode/frame_finder.h"
#include "flac/syntax/stream_header.h"
#include "recovery/files.h"
#include "support/catch.h"
#include "support/difference.h"

namespace mochi::test {
namespace {

struct FlacFrames {
  explicit FlacFrames(const AudioFormat& format, size_t frames, bool variable_blocks = false)
      : FlacFrames(format, make_pcm(Signal::kTones, format, frames), variable_blocks) {}
  FlacFrames(const AudioFormat& format, ByteView pcm, bool variable_blocks)
      : file(encode(pcm, format, {.threads = 1, .variable_blocks = variable_blocks})) {
    MemorySource source(file);
    Input input(source);
    flac::StreamHeader header;
    flac::read_stream_header(input, header);
    while (!input.at_end()) {
      starts.push_back(input.position());
      input.skip(flac::FramePeeker().peek(input, format).size);
    }
  }

  const Bytes file;
  std::vector<size_t> starts;
};

TEST_CASE("any flipped bit around the header of the first, a middle or the last frame is undone") {
  const FlacFrames a({44100, 1, 8}, 9000, GENERATE(false, true));
  for (const size_t start : {a.starts[0], a.starts[1], a.starts.back()}) {
    for (size_t bit = 0; bit < 72; ++bit) {
      CAPTURE(start, bit);
      CHECK(difference(healed_exactly(flipped(a.file, start + bit / 8, 1 << bit % 8)), a.file) ==
            "");
    }
  }
  CHECK(difference(healed_exactly(flipped(a.file, a.file.size() - 1)), a.file) == "");
}

TEST_CASE(
    "flipped bits in neighbouring frames are undone, in frames longer than the CRC's period") {
  const FlacFrames a({96000, 2, 24}, 22'000);
  for (const size_t within : {0, 2, 3000}) {
    Bytes file = a.file;
    for (size_t frame = 1; frame <= 3; ++frame) file = flipped(file, a.starts[frame] + within, 4);
    const Salvage salvage(file);
    CHECK(difference(salvage.file, a.file) == "");
    CHECK(salvage.restored == 3);
    CHECK(salvage.losses.empty());
  }
}

TEST_CASE("flipped bits in each frame of a silent ending are undone") {
  Bytes pcm = make_pcm(Signal::kTones, kStereo, 9000);
  pcm.resize(4 * pcm.size());
  const FlacFrames a(kStereo, pcm, false);
  Bytes file = a.file;
  for (const size_t start : std::span(a.starts).last(3)) file = flipped(file, start + 8);
  CHECK(difference(healed_exactly(file), a.file) == "");
}

TEST_CASE("a wrong byte is undone, in a frame or in the MD5") {
  const FlacFrames a(kStereo, 14'000);
  for (const size_t at : {size_t{30}, a.starts[1] + 3, a.starts[1] + 900, a.starts[2] - 1}) {
    CAPTURE(at);
    CHECK(difference(healed_exactly(flipped(a.file, at, 0xB7)), a.file) == "");
  }
}

TEST_CASE("without the proof of the MD5 nothing is restored") {
  const FlacFrames a(kStereo, 14'000);
  const Bytes flip = flipped(a.file, a.starts[1] + 500);
  const Bytes no_md5 = wiped(flip, 26, 16);
  const Bytes other_md5 = wiped(flip, 26, 16, 0x55);
  const Bytes two_bits = flipped(flip, a.starts[1] + 600);
  const Bytes and_a_hole = wiped(flip, a.starts[2] + 100, 500);
  for (const Bytes& file : {no_md5, other_md5, two_bits, and_a_hole}) {
    CHECK(failure_of([&] { healed_exactly(file); }) == ErrorKind::kDamaged);
    const Salvage salvage(file);
    CHECK(salvage.restored == 0);
    CHECK(salvage.silenced >= 4096);
  }
}

}  // namespace
}  // namespace mochi::test
