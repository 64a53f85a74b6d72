// Streams whose header and frames disagree, as cutters, capture rigs and small encoders leave them.
#include "audio/edits.h"
#include "flac/push_reader.h"
#include "flac/streams.h"
#include "support/catch.h"
#include "support/push.h"

namespace mochi::test {
namespace {

struct DisputedStream : Surroundings {
  static constexpr size_t kBlock = 256;
  static constexpr size_t kSamples = 40 * kBlock - 100;

  static Bytes encoded(ByteView audio) {
    flac::Settings settings = flac::settings_for(0, kCd);
    settings.block_size = kBlock;
    settings.seek_plan.emplace().samples = {0, 5'000, 9'000};
    return write_flac(audio, kCd, settings);
  }

  void state(const flac::StreamInfo& stated) {
    std::ranges::copy(flac::to_block(stated).body, &file[8]);
  }
  void state_length(uint64_t samples) {
    flac::StreamInfo stated = info;
    stated.samples = samples;
    state(stated);
  }

  std::unique_ptr<AudioReader> open(bool is_pipe) {
    Source& source = is_pipe ? static_cast<Source&>(pipe.emplace(file)) : seekable.emplace(file);
    return flac::open_reader(input.emplace(source), context);
  }

  /// Whole and cropped, from a file, a pipe and in pieces, the audio comes with one warning.
  void check_gives_the_audio() {
    for (const bool is_pipe : {false, true}) {
      CAPTURE(is_pipe);
      notes.clear();
      {
        const auto reader = open(is_pipe);
        CHECK(read_all(*reader) == pcm);
        CHECK(reader->description().frames == kSamples);
        CHECK(notes.size() == 1);
      }
      CHECK(read_all(*excerpt(open(is_pipe), 9'000, 9'100)) == Bytes(&pcm[36'000], &pcm[36'400]));
      CHECK(read_all(*excerpt(open(is_pipe), 9'000, {})) == Bytes(pcm.begin() + 36'000, pcm.end()));
    }
    CHECK(push_to_end(*flac::make_push_reader(context), file, 7) == pcm);
    CHECK(read_flac(file, 1, &damage) == pcm);
    CHECK(damage.empty());
  }

  void check_is_damaged() {
    for (const bool is_pipe : {false, true}) {
      CHECK(failure_of([&] { read_all(*open(is_pipe)); }) == ErrorKind::kDamaged);
    }
  }

  const Bytes pcm = make_pcm(Signal::kTones, kCd, kSamples);
  Bytes file = encoded(pcm);
  const Dissection stream{file};
  flac::StreamInfo info = stream.header.info;
  std::optional<PipeSource> pipe;
  std::optional<MemorySource> seekable;
  std::optional<Input> input;
  std::vector<Damage> damage;
};

TEST_CASE_METHOD(DisputedStream, "a stated length that is too low yields to the MD5") {
  const uint64_t samples = GENERATE(1, 3'000, 8 * kBlock, 39 * kBlock, kSamples - 1);
  CAPTURE(samples);
  state_length(samples);
  check_gives_the_audio();
  CHECK(open(false)->description().frames == kSamples);

  info.md5[3] ^= 1;
  if (GENERATE(false, true)) info.md5 = {};
  state_length(samples);
  check_is_damaged();
  for (const bool is_pipe : {false, true}) {
    CHECK(failure_of([&] { read_all(*excerpt(open(is_pipe), 100, {})); }) == ErrorKind::kDamaged);
  }
}

TEST_CASE_METHOD(DisputedStream, "padding in the last frame is dropped if the MD5 leaves it out") {
  Bytes padded = pcm;
  padded.resize(40 * kBlock * 4);
  file = encoded(padded);
  state(info);
  check_gives_the_audio();

  padded.back() = 1;
  file = encoded(padded);
  state(info);
  const auto reader = open(false);
  CHECK(read_all(*reader) == pcm);
  CHECK(reader->description().has_leftovers);
  reader->seek(9'000);
  CHECK(read_all(*reader) == Bytes(pcm.begin() + 36'000, pcm.end()));
}

TEST_CASE_METHOD(DisputedStream,
                 "a patch for STREAMINFO after the last frame is taken, and checked") {
  const Bytes start(file.data(), &file[42]);
  state({.min_block_size = kBlock, .max_block_size = kBlock, .format = kCd});
  const size_t patch_at = file.size();
  const size_t from = GENERATE(0, 4, 8, 26);
  append(file, ByteView(start).subspan(from));
  if (from == 26) {  // That was the MD5. The length and the frame sizes follow.
    append(file, ByteView(start).subspan(21, 5));
    append(file, ByteView(start).subspan(12, 6));
  }
  check_gives_the_audio();
  CHECK(open(false)->description().frames == kSamples);
  file[patch_at + 30 - from] ^= 1;
  check_is_damaged();
}

TEST_CASE_METHOD(DisputedStream, "an excerpt under the whole one's header gains no silence") {
  const size_t cut = stream.offsets[30] - GENERATE(0, 50);
  file.erase(file.begin() + static_cast<ptrdiff_t>(stream.offsets[0]),
             file.begin() + static_cast<ptrdiff_t>(cut));
  check_is_damaged();
  CHECK(read_flac(file, 1, &damage) == Bytes(pcm.begin() + 30 * kBlock * 4, pcm.end()));
  CHECK(!damage.empty());
}

TEST_CASE_METHOD(DisputedStream, "bare frames from a seek point can be pushed") {
  CHECK(push_to_end(*flac::make_push_reader(context), ByteView(file).subspan(stream.offsets[30]),
                    7) == Bytes(pcm.begin() + 30 * kBlock * 4, pcm.end()));
  CHECK(notes.size() == 1);
}

TEST_CASE_METHOD(DisputedStream, "a seek table that points astray is noted on request") {
  constexpr size_t kSecondPoint = 46 + 18;
  const bool is_pipe = GENERATE(false, true);
  context.checks_seek_table = true;
  read_all(*open(is_pipe));
  CHECK(notes.empty());
  file[kSecondPoint + GENERATE(7, 15)] ^= 1;  // Its sample, and its offset.
  CHECK(read_all(*open(is_pipe)) == pcm);
  CHECK(notes.at(0).find("seek table") != std::string::npos);
}

}  // namespace
}  // namespace mochi::test
