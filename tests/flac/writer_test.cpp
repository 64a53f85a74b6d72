// The writer in its surroundings: live input, a host's floating point, late metadata.
#include <cfenv>

#include "flac/streams.h"
#include "support/catch.h"

namespace mochi::test {
namespace {

/// The samples that a file holds if its writer dies now.
size_t playable_samples(ByteView file, const AudioFormat& format) {
  return file.empty() ? 0 : read_flac(file).size() / format.frame_bytes();
}

/// Checks after each piece that the file lacks under a second, the reader's next piece included.
Bytes record_live(const Bytes& audio, const AudioFormat& format, const flac::Settings& settings,
                  unsigned threads) {
  Surroundings around(threads);
  around.context.is_live = true;
  Description description;
  description.format = format;
  MemorySink sink;
  const auto writer = flac::make_writer(sink, description, settings, around.context);
  size_t given = 0;
  for (Pcm rest = Pcm::copy_of(audio); !rest.empty();) {
    const Pcm piece = rest.take((writer->preferred_frames() - 1) * format.frame_bytes());
    writer->write(piece);
    given += piece.size() / format.frame_bytes();
    CHECK(given + writer->preferred_frames() - playable_samples(sink.bytes, format) <= format.rate);
  }
  writer->finish(description);
  return sink.bytes;
}

TEST_CASE("a live recording is never a second behind, and the same on any threads") {
  const AudioFormat format = {GENERATE(100u, 8000u, 44100u), 1, 16};
  flac::Settings settings = flac::settings_for(2, format);
  settings.variable_blocks = GENERATE(false, true);
  settings.is_ogg = GENERATE(false, true);
  settings.ogg_serial = 7;
  const Bytes audio = make_pcm(Signal::kTones, format, 2 * format.rate);
  const Bytes file = record_live(audio, format, settings, 1);
  CHECK(read_flac(file) == audio);
  CHECK(record_live(audio, format, settings, 4) == file);
}

TEST_CASE("the host's rounding mode changes no byte, and its exception flags stay clear") {
  const AudioFormat format = {44100, 2, 24};
  Bytes audio = make_pcm(Signal::kTones, format, 70'000);
  audio.resize(audio.size() + 8192 * format.frame_bytes());  // Silence invites a division by zero.
  const Bytes expected = write_flac(audio, format, 6);
  const unsigned threads = GENERATE(1u, 3u);

  std::fesetround(GENERATE(FE_UPWARD, FE_TOWARDZERO));  // New threads inherit it.
  std::feclearexcept(FE_ALL_EXCEPT);
  const Bytes file = write_flac(audio, format, flac::settings_for(6, format), threads);
  const int raised = std::fetestexcept(FE_ALL_EXCEPT);  // Each would have been a trap.
  std::fesetround(FE_TONEAREST);
  CHECK(raised == 0);
  CHECK(file == expected);
}

TEST_CASE("with the bit rate limited, constant frames take a bit a sample and no other changes") {
  const AudioFormat format = GENERATE(AudioFormat{8000, 1, 8}, kCd, AudioFormat{48000, 3, 32});
  flac::Settings settings = flac::settings_for(GENERATE(0, 8), format);
  const Bytes tones = make_pcm(Signal::kTones, format, 5000);
  const Bytes unlimited = write_flac(tones, format, settings);
  settings.effort.limits_min_bitrate = true;
  CHECK(write_flac(tones, format, settings) == unlimited);

  const Bytes constant((2 * 4096 + 1) * format.frame_bytes(), GENERATE(0x00, 0x80));
  const Dissection stream(write_flac(constant, format, settings));
  CHECK(stream.pcm == constant);
  for (const flac::Frame& frame : stream.frames) {
    CHECK(8 * frame.size >= frame.header.block_size);
    CHECK(frame.size <= frame.header.block_size / 8 + 40);
  }
}

TEST_CASE("metadata that comes after the audio goes into the padding, or is named as lost") {
  const auto [tag_bytes, fits] = GENERATE(table<size_t, bool>({{100, true}, {9000, false}}));
  Surroundings around;
  Description description;
  description.format = kCd;
  description.metadata.blocks = {{BlockType::kPicture, random_bytes(100'000)}};
  const Bytes audio = make_pcm(Signal::kTones, kCd, 5000);
  MemorySink sink;
  const auto writer =
      flac::make_writer(sink, description, flac::settings_for(0, kCd), around.context);
  writer->write(Pcm::copy_of(audio));
  description.metadata.tags = {"LATE=" + std::string(tag_bytes, 'x')};
  writer->finish(description);

  const Dissection stream(sink.bytes);
  CHECK(stream.pcm == audio);
  CHECK(stream.header.info.samples == 5000);
  CHECK(stream.header.metadata.blocks == description.metadata.blocks);
  CHECK(stream.header.metadata.tags.size() == (fits ? 1 : 0));
  CHECK(around.notes.size() == (fits ? 0 : 1));
}

}  // namespace
}  // namespace mochi::test
