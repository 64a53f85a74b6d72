// One .mochi file appended to another.
#include "dense/files.h"
#include "support/catch.h"
#include "support/signals.h"

namespace mochi::test {
namespace {

constexpr AudioFormat kJoinedFormat = {44100, 2, 16};

TEST_CASE("joined files are damaged, but lose no chunk") {
  const size_t frames = GENERATE(0, 300, 350);
  Bytes audio = make_pcm(Signal::kTones, kJoinedFormat, frames, 1);
  const bool states_length = GENERATE(false, true);
  Bytes file = pack_in_chunks(audio, kJoinedFormat, 100,
                              states_length ? std::optional<uint64_t>(frames) : std::nullopt);
  if (frames > 0 && GENERATE(false, true)) file.resize(file.size() - 20);  // Its end record is cut.
  const Bytes more = make_pcm(Signal::kTones, kJoinedFormat, 520, 2);
  const Bytes next = pack_in_chunks(more, kJoinedFormat, GENERATE(100, 64));
  for (int part = 0; part < 2; ++part) {
    append(file, next);
    append(audio, more);
  }

  const Via via = GENERATE(Via::kFile, Via::kPipe);
  CHECK(failure_of([&] { OpenFile(file, via).audio(); }) == ErrorKind::kDamaged);
  const OpenFile repaired(file, via, OnDamage::kGoOn, 3);
  CHECK(repaired.audio() == audio);
  CHECK(repaired.reader->description().frames == audio.size() / 4);
  REQUIRE(repaired.damage.size() == 2);
  CHECK(repaired.damage[1].error.position().frame == frames + 520);
}

TEST_CASE("a joined file of another format is refused, not dropped") {
  const Bytes audio = make_pcm(Signal::kTones, kJoinedFormat, 300);
  Bytes file = pack(audio, kJoinedFormat);
  append(file, pack(audio, {48000, 2, 16}));
  CHECK(failure_of([&] { OpenFile(file, Via::kFile, OnDamage::kGoOn).audio(); }) ==
        ErrorKind::kUnsupported);
}

}  // namespace
}  // namespace mochi::test
