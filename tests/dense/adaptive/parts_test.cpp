#include <cmath>
#include <random>
#include <vector>

#include "dense/adaptive/autocorrelation.h"
#include "dense/adaptive/distribution.h"
#include "dense/adaptive/lattice.h"
#include "dense/adaptive/mixer.h"
#include "dense/adaptive/repeat_search.h"
#include "support/catch.h"

namespace mochi::test {
namespace {

using namespace dense::adaptive;

TEST_CASE("the range coder returns shares of every size") {
  std::mt19937_64 random(1);
  std::vector<Share> shares(5000);
  for (Share& share : shares) {
    const int64_t most = kTotal >> random() % kTotalBits;
    const int64_t size = 1 + static_cast<int64_t>(random() % most);
    // Shares at the very top make long runs of carries.
    const int64_t above = random() % 2 == 0 ? 0 : random() % (kTotal - size + 1);
    share = {kTotal - above - size, kTotal - above};
  }
  Buffer<uint8_t> bytes;
  RangeEncoder encoder(bytes);
  for (const Share share : shares) encoder.encode(share);
  encoder.finish();

  RangeDecoder decoder(bytes);
  for (const Share share : shares) {
    const int64_t point = decoder.peek();
    REQUIRE(point >= share.begin);
    REQUIRE(point < share.end);
    decoder.consume(share);
  }
  CHECK_NOTHROW(decoder.finish());
}

TEST_CASE("any value can be coded however wrong the prediction") {
  const std::vector<int32_t> samples = {INT32_MIN, INT32_MIN + 1, -1, 0, 12345, INT32_MAX};
  const Alphabet alphabet = Alphabet::of(samples);
  const ErrorShape shape;
  const double center = GENERATE(-0x1p49, 0.5, 0x1p31);
  const float scale = GENERATE(0x1p-6f, 1.f, 0x1p32f);
  const Distribution distribution(alphabet, shape, center, scale);
  Buffer<uint8_t> bytes;
  RangeEncoder encoder(bytes);
  for (const int32_t sample : samples) distribution.encode(encoder, sample);
  encoder.finish();
  RangeDecoder decoder(bytes);
  for (const int32_t sample : samples) CHECK(distribution.decode(decoder) == sample);
}

TEST_CASE("the error shape learns, rises steadily and inverts") {
  ErrorShape shape;
  for (int i = 0; i < 100'000; ++i) shape.update(i % 1000 / 1000.0);
  CHECK(shape.cumulative(0.5) == Approx(0.75).margin(0.01));
  for (double error = -400; error < 400; error += 0.37) {
    REQUIRE(shape.cumulative(error) < shape.cumulative(error + 0.37));
    REQUIRE(shape.quantile(shape.cumulative(error)) == Approx(error).margin(1e-4));
  }
}

TEST_CASE("the filters recover from overflow") {
  Lattice lattice({.rows = 2, .window = 100, .weight_shift = 4, .source = {}, .taps = 0}, 1);
  Mixer mixer(0x1p-18f);
  kernels::FilterLanes inputs{};
  for (int t = 0; t < 1000; ++t) {
    const float sample = t == 100 ? 1e38f : t % 2 == 0 ? 1000 : -1000;
    lattice.predict(0);
    inputs[0] = sample;
    const float mixed = mixer.mix(inputs);
    REQUIRE(std::isfinite(lattice.prediction() + mixed));
    if (t == 999) {
      CHECK(lattice.prediction() == Approx(sample).margin(1));
      CHECK(mixed == Approx(sample).margin(1));
    }
    lattice.update(0, sample, 1);
    mixer.update(inputs, sample - mixed, 1);
  }
}

TEST_CASE("the fast autocorrelation is proportional to the plain one") {
  std::mt19937 random(2);
  std::vector<float> signal(GENERATE(1, 2, 64, 100));
  for (float& sample : signal) sample = random() % 200 - 99.5f;
  std::vector<double> plain(signal.size());
  for (size_t lag = 0; lag < signal.size(); ++lag) {
    for (size_t t = lag; t < signal.size(); ++t) plain[lag] += signal[t] * signal[t - lag];
  }
  const std::vector<float> fast = autocorrelation_at_every_lag(signal);
  REQUIRE(fast.size() == plain.size());
  for (size_t lag = 0; lag < signal.size(); ++lag) {
    CHECK(fast[lag] / fast[0] == Approx(plain[lag] / plain[0]).margin(1e-5));
  }
}

TEST_CASE("the search finds a repeat under noise, and none elsewhere") {
  constexpr size_t kBlock = Repeats::kBlockFrames;
  constexpr uint32_t kLag = 7003;
  std::mt19937 random(3);
  dense::Planes planes(1, 30 * kBlock, 16);
  for (int32_t& sample : planes[0]) sample = static_cast<int32_t>(random() % 2001) - 1000;
  for (size_t i = 20 * kBlock; i < 30 * kBlock; ++i) {
    planes[0][i] = planes[0][i] / 2 + planes[0][i - kLag];
  }
  const Repeats repeats = find_repeats(planes, 0, 1);
  for (size_t block = 0; block < 30; ++block) CHECK(repeats.lags[block] == (block < 20 ? 0 : kLag));
}

TEST_CASE("a lag that reaches outside the past is refused") {
  const Repeats repeats = {{0, GENERATE(1u, 1024u)}};
  codes::BitWriter out;
  repeats.write(out);
  codes::BitReader in(out.bytes());
  CHECK_THROWS_AS(Repeats::read(in, 2048), Error);
}

TEST_CASE("a model that is too costly or makes no sense is refused") {
  Settings settings = Settings::for_level(8);
  SECTION("too many rows") { settings.lattices[0].rows = 256; }
  SECTION("too many taps") { settings.lattices[0].taps = 0xFFFF; }
  SECTION("too short a window") { settings.lattices[0].window = 15; }
  SECTION("weights without memory") { settings.lattices[0].weight_shift = 0; }
  SECTION("too much drift") { settings.drift_shift = 7; }
  SECTION("a lattice on its own error") { settings.lattices[1].source = error_of_lattice(1); }
  SECTION("a first lattice that can rest") { settings.lattices[0].source = Source::kRepeat; }
  codes::BitWriter out;
  settings.write(out);
  codes::BitReader in(out.bytes());
  CHECK_THROWS_AS(Settings::read(in), Error);
}

}  // namespace
}  // namespace mochi::test
