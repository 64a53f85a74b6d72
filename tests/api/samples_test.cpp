#include <cmath>
#include <limits>

#include "api/fixtures.h"
#include "support/catch.h"

namespace mochi::test {
namespace {

template <class T>
std::vector<T> read_as(const Context& context, ByteView file, size_t samples) {
  MemorySource source(file);
  Decoder decoder(context, source);
  std::vector<T> all(samples);
  const size_t frames = samples / decoder.format().channels;
  all.resize(decoder.read_samples({all.data(), frames}) * decoder.format().channels);
  return all;
}

template <class T>
Bytes write_as(const Context& context, const AudioFormat& format, const std::vector<T>& samples) {
  MemorySink sink;
  Encoder encoder(context, sink, format, {.format = FileFormat::kMochi});
  encoder.write_samples({samples.data(), samples.size() / format.channels});
  encoder.finish();
  return sink.bytes;
}

template <class T>
void check_both_ways(const AudioFormat& format, bool is_planar) {
  constexpr size_t kFrames = 9001;
  const size_t stride = is_planar ? kFrames + 3 : 0;
  const std::vector<int32_t> values = make_samples(Signal::kNoise, format, kFrames);
  const int full_scale_bits = std::is_integral_v<T> ? 8 * sizeof(T) : 1;
  std::vector<T> expected((kFrames + 3) * format.channels);
  for (size_t i = 0; i < values.size(); ++i) {
    const size_t place = is_planar ? i % format.channels * stride + i / format.channels : i;
    expected[place] = static_cast<T>(std::ldexp(values[i], full_scale_bits - format.bits));
  }

  MemorySink sink;
  Encoder encoder(sink, format, {.format = FileFormat::kMochi, .level = 0});
  encoder.write_samples({expected.data(), kFrames, stride});
  encoder.finish();
  REQUIRE(decode(sink.bytes).pcm == to_pcm(values, format));

  MemorySource source(sink.bytes);
  std::vector<T> found(expected.size());
  CHECK(Decoder(source).read_samples({found.data(), kFrames, stride}) == kFrames);
  CHECK(found == expected);
}

TEST_CASE("samples of every type and layout go in and come out at full scale") {
  const auto bits = static_cast<uint8_t>(GENERATE(8, 12, 16, 20, 24, 32));
  const auto channels = static_cast<uint16_t>(GENERATE(1, 2, 5));
  const bool is_planar = GENERATE(false, true);
  CAPTURE(bits, channels, is_planar);
  const AudioFormat format = {48000, channels, bits};
  if (bits <= 16) check_both_ways<int16_t>(format, is_planar);
  if (bits <= 24) check_both_ways<float>(format, is_planar);
  check_both_ways<int32_t>(format, is_planar);
  check_both_ways<double>(format, is_planar);
}

TEST_CASE("G.711 reads as its linear values") {
  const Bytes codes = {0xFF, 0x7F, 0x80, 0x00, 0xD5, 0x55, 0xAA, 0x2A};
  const auto linear = [&](SampleType law) {
    return read_as<int16_t>(Context(1), encode(codes, {8000, 1, 8, law}, {FileFormat::kMochi}), 8);
  };
  CHECK(linear(SampleType::kMuLaw) ==
        std::vector<int16_t>{0, 0, 32124, -32124, 716, -716, 5372, -5372});
  CHECK(linear(SampleType::kALaw) ==
        std::vector<int16_t>{848, -848, 5504, -5504, 8, -8, 32256, -32256});
}

TEST_CASE("precision is lost only with the caller's leave, and clipping is told") {
  std::vector<std::string> warnings;
  const Context strict(1);
  Context lenient = strict;
  lenient.allow_rounding(true).on_warning(
      [&](const std::string& text) { warnings.push_back(text); });
  const AudioFormat shallow = {8000, 1, 16};
  const AudioFormat floats = {8000, 1, 32, SampleType::kFloat};

  const Bytes deep = write_as<int32_t>(strict, {8000, 1, 24}, {0x12345600, -0x100});
  CHECK(failure_of([&] { read_as<int16_t>(strict, deep, 2); }) == ErrorKind::kUnsupported);
  CHECK(read_as<int16_t>(lenient, deep, 2) == std::vector<int16_t>{0x1234, -1});

  CHECK(failure_of([&] { write_as<int32_t>(strict, shallow, {1}); }) == ErrorKind::kUnsupported);
  CHECK(failure_of([&] { write_as<float>(strict, shallow, {1}); }) == ErrorKind::kUnsupported);
  CHECK(failure_of([&] { write_as<double>(strict, floats, {0.1}); }) == ErrorKind::kUnsupported);
  CHECK(read_as<int16_t>(strict, write_as<double>(lenient, shallow, {0.1, 1, -1}), 3) ==
        std::vector<int16_t>{3277, 32767, -32768});
  CHECK(warnings.empty());

  const std::vector<float> loud = {2, -2, std::numeric_limits<float>::quiet_NaN()};
  const std::vector<int16_t> clipped = {32767, -32768, 0};
  CHECK(read_as<int16_t>(strict, write_as(lenient, shallow, loud), 3) == clipped);
  CHECK(read_as<int16_t>(lenient, write_as(strict, floats, loud), 3) == clipped);
  CHECK(warnings.size() == 2);
}

TEST_CASE("samples that are nowhere, or overlap, are refused") {
  PipeSink sink;
  Encoder encoder(sink, kStereo);
  const std::vector<float> eight(8);
  const float* const nowhere = nullptr;
  CHECK(failure_of([&] { encoder.write_samples({eight.data(), 4, 3}); }) == ErrorKind::kUsage);
  CHECK(failure_of([&] { encoder.write_samples({nowhere, 1}); }) == ErrorKind::kUsage);
}

}  // namespace
}  // namespace mochi::test
