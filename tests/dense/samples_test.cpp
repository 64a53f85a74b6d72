// Every kind of sample comes back, and compresses as what it is.
#include <bit>
#include <cfenv>
#include <cmath>
#include <functional>

#include "dense/anatomy.h"
#include "dense/files.h"
#include "support/catch.h"
#include "support/difference.h"
#include "support/signals.h"

namespace mochi::test {
namespace {

constexpr AudioFormat kStereo16 = {.rate = 44100, .channels = 2, .bits = 16};
constexpr AudioFormat kFloats = {44100, 2, 32, SampleType::kFloat};
constexpr AudioFormat kDoubles = {44100, 2, 64, SampleType::kFloat};

size_t round_trip_size(const Bytes& audio, const AudioFormat& format, int level = 5) {
  const Bytes file = pack(audio, format, level);
  const OpenFile opened(file);
  REQUIRE(opened.reader->description().format == format);
  REQUIRE(difference(opened.audio(), audio) == "");
  return file.size();
}

template <class Float>
Bytes as_floats(const std::vector<int32_t>& samples, const std::function<Float(int32_t)>& convert) {
  Bytes audio;
  for (const int32_t sample : samples) {
    using Pattern = std::conditional_t<sizeof(Float) == 4, uint32_t, uint64_t>;
    append(audio, std::bit_cast<Pattern>(convert(sample)), sizeof(Float), ByteOrder::kLittle);
  }
  return audio;
}

TEST_CASE("integers of every width come back") {
  for (uint8_t bits = 1; bits <= 32; ++bits) {
    for (const Signal signal : kSignals) {
      const AudioFormat format = {8000, static_cast<uint16_t>(1 + bits % 3), bits};
      CAPTURE(bits, signal);
      const Bytes audio = make_pcm(signal, format, 5000);
      CHECK(round_trip_size(audio, format, bits % 6) < audio.size() + 120);
    }
  }
}

TEST_CASE("any length comes back at every level") {
  for (int level = 0; level <= 9; ++level) {
    for (const size_t frames : {0, 1, 2, 7, 9, 33, 255, 513, 2049, 8193}) {
      CAPTURE(level, frames);
      round_trip_size(make_pcm(Signal::kTones, kStereo16, frames), kStereo16, level);
    }
  }
}

TEST_CASE("1024 channels come back, and related ones help each other") {
  const AudioFormat widest = {UINT32_MAX, 1024, 24, SampleType::kInteger, 0x5003};
  round_trip_size(make_pcm(Signal::kTones, widest, 1100), widest, 1);

  // Channel 4 is the sum of two noises, and channel 5 is channel 0 three frames ahead.
  const AudioFormat six = {48000, 6, 16};
  std::vector<int32_t> samples = make_samples(Signal::kNoise, {48000, 6, 14}, 9000);
  for (size_t i = 0; i + 24 < samples.size(); i += 6) {
    samples[i + 4] = samples[i] + samples[i + 2];
    samples[i + 5] = samples[i + 19] + samples[i + 1] / 2;
  }
  CHECK(round_trip_size(to_pcm(samples, six), six) < 9000 * 14 / 8.0 * 4.5);
}

TEST_CASE("silence, repeated channels and wasted bits cost next to nothing") {
  CHECK(round_trip_size(make_pcm(Signal::kSilence, kStereo16, 200'000), kStereo16) < 200);

  const AudioFormat mono = {44100, 1, 16};
  const std::vector<int32_t> samples = make_samples(Signal::kTones, mono, 20'000);
  std::vector<int32_t> padded;
  for (const int32_t sample : samples) {
    padded.insert(padded.end(), {-7, sample * 256, sample * 256});
  }
  const AudioFormat wide = {44100, 3, 24};
  CHECK(round_trip_size(to_pcm(padded, wide), wide) <
        round_trip_size(to_pcm(samples, mono), mono) + 10);
}

TEST_CASE("amplified audio costs little more than before its gain") {
  const double gain = GENERATE(2.7, 1001.3);
  const AudioFormat format = {44100, 1, 24};
  std::vector<int32_t> samples = make_samples(Signal::kTones, {44100, 1, 13}, 60'000);
  const size_t before = round_trip_size(to_pcm(samples, format), format);
  for (int32_t& sample : samples) sample = static_cast<int32_t>(std::lround(sample * gain));
  const double set_bytes = 6000 * (2 + std::log2(gain)) / 8;
  CHECK(round_trip_size(to_pcm(samples, format), format) < 1.02 * before + set_bytes);
}

TEST_CASE("floats that were integers compress as integers") {
  const std::vector<int32_t> samples = make_samples(Signal::kTones, kStereo16, 20'000);
  const size_t limit = round_trip_size(to_pcm(samples, kStereo16), kStereo16) + 40;
  using Conversion = std::function<double(int32_t)>;
  for (const Conversion& convert : std::initializer_list<Conversion>{
           [](int32_t n) { return n / 32768.0; }, [](int32_t n) { return n / 32767.0; },
           [](int32_t n) { return n * (1 / 32767.0); }, [](int32_t n) { return n * 1.2345678e-5; },
           [](int32_t n) { return static_cast<float>(n) * 2.171e-5f; },
           [](int32_t n) { return n == 0 ? -0.0 : n; }}) {
    CAPTURE(convert(1));
    CHECK(round_trip_size(as_floats<float>(samples, convert), kFloats) < limit);
    CHECK(round_trip_size(as_floats<double>(samples, convert), kDoubles) < limit);
  }

  const AudioFormat deep = {44100, 2, 24};
  const std::vector<int32_t> fine = make_samples(Signal::kTones, deep, 20'000);
  CHECK(round_trip_size(as_floats<float>(fine, [](int32_t n) { return n * 0x1p-23; }), kFloats) <
        round_trip_size(to_pcm(fine, deep), deep) + 40);
}

TEST_CASE("true floats are predicted, and every bit pattern is kept") {
  const std::vector<int32_t> samples = make_samples(Signal::kTones, {44100, 2, 32}, 10'000);
  const auto bent = [](int32_t n) { return std::sin(n * 1e-10); };
  const size_t as_single = round_trip_size(as_floats<float>(samples, bent), kFloats);
  CHECK(as_single < 0.7 * 4 * samples.size());
  CHECK(round_trip_size(as_floats<double>(samples, [&](int32_t n) { return float(bent(n)); }),
                        kDoubles) < as_single + 20);

  for (const AudioFormat& format : {kFloats, kDoubles}) {
    const bool single = format.bits == 32;
    Bytes audio = single ? as_floats<float>(samples, bent) : as_floats<double>(samples, bent);
    const uint64_t sign = uint64_t{1} << (format.bits - 1);
    const uint64_t infinity = single ? 0x7F800000 : 0x7FF0000000000000;
    size_t at = 0;
    for (const uint64_t odd :
         {infinity, infinity + 1, sign - 1, infinity - 1, uint64_t{0}, uint64_t{1}}) {
      for (const uint64_t pattern : {odd, odd | sign}) {
        codes::store(&audio[at += 808], pattern, format.sample_bytes(), ByteOrder::kLittle);
      }
    }
    CHECK(round_trip_size(audio, format) < 0.85 * audio.size());
    round_trip_size(random_bytes(1600), format);
    round_trip_size(to_pcm(make_samples(Signal::kTones, kStereo16, 4000), {44100, 2, 32}), format);
  }
}

TEST_CASE("the caller's rounding mode changes nothing") {
  const Bytes audio = as_floats<float>(make_samples(Signal::kTones, kStereo16, 5000),
                                       [](int32_t n) { return n / 32767.0; });
  const Bytes file = pack(audio, kFloats);
  std::fesetround(FE_UPWARD);
  const bool same = pack(audio, kFloats) == file && OpenFile(file).audio() == audio;
  std::fesetround(FE_TONEAREST);
  CHECK(same);
}

TEST_CASE("G.711 codes are predicted as the values that they stand for") {
  const AudioFormat format = {8000, 1, 8, GENERATE(SampleType::kALaw, SampleType::kMuLaw)};
  const uint8_t zero = format.type == SampleType::kALaw ? 0xD5 : 0xFF;
  Bytes audio;
  for (const int32_t sample : make_samples(Signal::kTones, {8000, 1, 13}, 30'000)) {
    const unsigned biased = std::abs(sample) + 33;
    const int segment = static_cast<int>(std::bit_width(biased)) - 6;
    audio.push_back(zero ^ (sample < 0 ? 0x80 : 0) ^
                    (segment << 4 | (biased >> (segment + 1) & 15)));
  }
  for (int code = 0; code < 256; ++code) audio.push_back(code);
  CHECK(round_trip_size(audio, format) < audio.size() / 3);
  CHECK(round_trip_size(audio, format, 6) < audio.size() / 3);
}

TEST_CASE("a writer refuses what it cannot store") {
  CHECK(failure_of([] { pack({}, {44100, 1025, 16}); }) == ErrorKind::kUnsupported);
  CHECK(failure_of([] {
          pack({}, {44100, 1, 16, SampleType::kFloat});
        }) == ErrorKind::kUnsupported);
  CHECK(failure_of([] { pack({}, kStereo16, dense::kMaxLevel + 1); }) == ErrorKind::kUsage);
  CHECK(failure_of([] { pack(Bytes{0, 0x10}, {44100, 1, 12}); }) == ErrorKind::kUsage);
  CHECK(failure_of([] { pack(Bytes{1, 2, 3}, kStereo16); }) == ErrorKind::kUsage);
}

TEST_CASE("the anatomy of a file accounts for its bits") {
  const Bytes audio = make_pcm(Signal::kTones, kStereo16, 70'000);
  Description description = described_as(kStereo16);
  description.metadata.tags = {"TITLE=Tones"};
  const Bytes file = pack(audio, description, description);
  MemorySource source(file);
  Input input(source);
  Bytes decoded;
  const dense::FileAnatomy found = dense::dissect(input, [&](const dense::ChunkAnatomy& chunk) {
    append(decoded, chunk.audio.bytes());
    REQUIRE(chunk.contents.rows.size() == 2);
    uint64_t bits = 0;
    for (const dense::StoredRow& row : chunk.contents.rows) {
      bits += row.predictor_bits + row.residual_bits;
      size_t frames = 0;
      for (const auto& block : row.blocks) frames += block.frames;
      CHECK(frames == chunk.contents.frames);
      CHECK(row.residuals.size() == frames);
    }
    CHECK((bits + 7) / 8 == chunk.contents.payload_bytes);
  });
  CHECK(difference(decoded, audio) == "");
  CHECK(found.info.frames == 70'000u);
  CHECK(found.metadata_bytes == 26);
  CHECK(found.framing_bytes + found.metadata_bytes + found.chunk_bytes == file.size());
}

}  // namespace
}  // namespace mochi::test
