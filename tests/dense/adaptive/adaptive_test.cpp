#include "dense/adaptive/adaptive.h"

#include <algorithm>
#include <cfenv>
#include <fstream>
#include <iterator>
#include <random>
#include <utility>

#include "support/catch.h"
#include "support/signals.h"

namespace mochi::test {
namespace {

using dense::Planes;

Planes planes_of(Signal signal, size_t channels, size_t frames, int bits) {
  const AudioFormat format = {44100, static_cast<uint16_t>(channels), static_cast<uint8_t>(bits)};
  const std::vector<int32_t> samples = make_samples(signal, format, frames);
  Planes planes(channels, frames, bits);
  for (size_t i = 0; i < samples.size(); ++i) planes[i % channels][i / channels] = samples[i];
  return planes;
}

/// Resonant noise of about 6 bits a sample, made with integers so that it is the same everywhere.
void fill_with_resonance(std::span<int32_t> samples, uint32_t seed) {
  std::mt19937 random(seed);
  int32_t last = 0;
  int32_t before = 0;
  for (int32_t& sample : samples) {
    sample = (30 * last - 15 * before) / 16 + static_cast<int32_t>(random() % 64) - 32;
    before = std::exchange(last, sample);
  }
}

Planes resonance(size_t channels, size_t frames, int bits = 16) {
  Planes planes(channels, frames, bits);
  for (size_t i = 0; i < channels; ++i) fill_with_resonance(planes[i], i + 1);
  return planes;
}

void loop_after(std::span<int32_t> samples, size_t period) {
  for (size_t i = period; i < samples.size(); ++i) samples[i] = samples[i - period];
}

/// Uses all that a payload can hold: groups, a repeat, a value set, a copy and clipping.
Planes showcase() {
  Planes planes = resonance(3, 4200);
  for (size_t i = 0; i < planes.frames(); ++i) {
    planes[1][i] = std::clamp(planes[0][i] / 2 + planes[1][i] / 8, -300, 300) * 7 / 2;
  }
  loop_after(planes[0], 2500);
  loop_after(planes[1], 2500);
  for (size_t i = 0; i < planes.frames(); ++i) planes[2][i] = planes[1][i] + (i % 100 == 0);
  return planes;
}

Bytes payload_of(const Planes& planes, int level = 8) {
  Buffer<uint8_t> payload;
  dense::encode_adaptive(planes, level, payload);
  return {payload.begin(), payload.end()};
}

bool decodes_to(ByteView payload, const Planes& planes) {
  Planes decoded(planes.channels(), planes.frames(), planes.bits());
  dense::decode_adaptive(payload, decoded);
  for (size_t i = 0; i < planes.channels(); ++i) {
    if (!std::ranges::equal(decoded[i], planes[i])) return false;
  }
  return true;
}

/// In bits a frame, after checking the round trip.
double cost_of(const Planes& planes, int level = 8) {
  const Bytes payload = payload_of(planes, level);
  CHECK(decodes_to(payload, planes));
  return 8.0 * payload.size() / planes.frames();
}

TEST_CASE("the adaptive method restores every kind of signal at every width") {
  const Signal signal = GENERATE(from_range(kSignals));
  const int bits = GENERATE(1, 2, 8, 16, 24, 32);
  const int level = GENERATE(6, 7, 8);
  CAPTURE(signal, bits, level);
  CHECK(cost_of(planes_of(signal, 2, 2500, bits), level) < 2 * (bits + 2));
}

TEST_CASE("the adaptive method restores chunks of every shape") {
  const auto [channels, frames] = GENERATE(table<size_t, size_t>(
      {{1, 1}, {2, 1}, {1, 2}, {1, 2048}, {1, 2049}, {3, 1025}, {9, 300}, {1024, 1}, {1024, 9}}));
  const Planes planes = planes_of(Signal::kTones, channels, frames, 16);
  CHECK(decodes_to(payload_of(planes), planes));
}

TEST_CASE("the adaptive method appends to what is already written") {
  const Planes planes = resonance(1, 500);
  Buffer<uint8_t> out(as_bytes("head"));
  dense::encode_adaptive(planes, 6, out);
  CHECK(starts_with(out, "head"));
  CHECK(decodes_to(ByteView(out).subspan(4), planes));
}

TEST_CASE("the adaptive method comes near the entropy of its source") {
  CHECK(cost_of(resonance(1, 20'000), GENERATE(6, 7, 8)) < 6.3);
}

TEST_CASE("what adds no information is nearly free") {
  constexpr size_t kFrames = 16'000;
  const double plain = cost_of(resonance(1, kFrames));
  Planes mono = resonance(1, kFrames, 24);
  Planes stereo = resonance(2, kFrames, 24);

  SECTION("digital silence") {
    std::ranges::fill(mono[0].subspan(kFrames / 2), 0);
    CHECK(cost_of(mono) < 0.53 * plain);
  }
  SECTION("gain") {
    for (int32_t& sample : mono[0]) sample = sample * 1001 / 10;
    CHECK(cost_of(mono) < 1.15 * plain);  // The set is a tenth of so short a payload.
  }
  SECTION("a loop") {
    loop_after(mono[0], kFrames / 4 + 3);
    CHECK(cost_of(mono) < 0.35 * plain);
  }
  SECTION("a copy of a channel") {
    std::ranges::copy(stereo[0], stereo[1].begin());
    CHECK(cost_of(stereo) < 1.01 * plain);
  }
  SECTION("a constant channel") {
    std::ranges::fill(stereo[1], -5);
    CHECK(cost_of(stereo) < 1.01 * plain);
  }
  SECTION("a channel that is a mix of others") {
    Planes five = resonance(5, kFrames);
    for (size_t i = 0; i < kFrames; ++i) five[4][i] = five[0][i] - five[2][i];
    CHECK(cost_of(five, 7) < 4.15 * plain);
  }
}

TEST_CASE("a stored adaptive payload still decodes, whatever the caller's rounding mode") {
  std::ifstream file(MOCHI_TESTDATA "/adaptive-payload.bin", std::ios::binary);
  const Bytes payload(std::istreambuf_iterator<char>(file), {});
  const Planes planes = showcase();
  const int mode = GENERATE(FE_TONEAREST, FE_UPWARD);
  std::fesetround(mode);
  CHECK(decodes_to(payload, planes));
  CHECK(std::fegetround() == mode);
  std::fesetround(FE_TONEAREST);
}

TEST_CASE("an adaptive payload of the wrong length is refused") {
  const Planes planes = resonance(2, 200);
  Bytes payload = payload_of(planes);
  const size_t size = payload.size();
  payload.resize(GENERATE_COPY(size_t{0}, size_t{5}, size / 2, size + 9));
  CHECK_THROWS_AS(decodes_to(payload, planes), Error);
}

TEST_CASE("a damaged adaptive payload is refused or gives samples of the right width") {
  Planes planes = resonance(2, 1100, 12);
  const Bytes whole = payload_of(planes, 7);
  std::mt19937 random(3);
  size_t accepted = 0;
  size_t refused = 0;
  for (size_t trial = 0; trial < 120; ++trial) {
    Bytes payload = whole;
    const size_t at = trial < 90 ? trial / 2 : random() % payload.size();  // Mostly the header.
    payload[at] ^= 1 << random() % 8;
    try {
      dense::decode_adaptive(payload, planes);
      CHECK(std::ranges::min(planes[1]) >= -2048);
      CHECK(std::ranges::max(planes[1]) < 2048);
      ++accepted;
    } catch (const Error& error) {
      CHECK(error.kind() == ErrorKind::kDamaged);
      ++refused;
    }
  }
  CHECK(accepted > 0);
  CHECK(refused > 0);
}

}  // namespace
}  // namespace mochi::test
