// The plain decoder, on the golden files and on fresh ones.
#include <rapidcheck.h>

#include <bit>

#include "mochi/decoder.h"
#include "mochi/encoder.h"
#include "reference/file.h"
#include "reference/golden_files.h"
#include "support/catch.h"
#include "support/signals.h"
#include "support/streams.h"

namespace mochi::test {
namespace {

Bytes restored_by_library(ByteView file) {
  MemorySource source(file);
  MemorySink sink;
  restore(source, sink);
  return sink.bytes;
}

Bytes original_of(const reference::File& file) {
  return restore_original(file.start, file.audio, file.envelope);
}

TEST_CASE("both decoders give the audio, the tags and the original of every golden file") {
  for (const GoldenFile& golden : golden_files()) {
    INFO(golden.name);
    const reference::File plain = reference::decode_file(golden.bytes);
    CHECK(hash_in_hex(plain.audio) == golden.pcm_hash);

    const Audio fast = decode(golden.bytes);
    const reference::Start& start = plain.start;
    CHECK(fast.format == AudioFormat{start.rate, static_cast<uint16_t>(start.channels),
                                     static_cast<uint8_t>(start.bits),
                                     static_cast<SampleType>(start.type), start.mask});
    CHECK(fast.tags == plain.tags);
    CHECK(hash_in_hex(original_of(plain)) == golden.original_hash);
    CHECK(hash_in_hex(restored_by_library(golden.bytes)) == golden.original_hash);
  }
}

int any_between(int lowest, int highest) {
  return *rc::gen::resize(100, rc::gen::inRange(lowest, highest + 1));
}

AudioFormat any_format() {
  const SampleType type = *rc::gen::element(
      SampleType::kInteger, SampleType::kInteger, SampleType::kInteger, SampleType::kFloat,
      SampleType::kFloat, SampleType::kALaw, SampleType::kMuLaw);
  int bits = 8;
  if (type == SampleType::kInteger) bits = *rc::gen::element(16, 32, any_between(1, 32));
  if (type == SampleType::kFloat) bits = *rc::gen::element(32, 64);
  const int channels = *rc::gen::element(1, 2, any_between(3, 20));
  return {48000, static_cast<uint16_t>(channels), static_cast<uint8_t>(bits), type};
}

/// Integers times a gain, with or without a fade that leaves them no common step.
Bytes any_floats(const std::vector<int32_t>& samples, size_t size) {
  double gain = *rc::gen::element(0x1p-15, 1 / 32767.0, 0.37, 1e-42, 1e30);
  const double fade = *rc::gen::element(1.0, 0.99);
  Bytes pcm;
  for (const int32_t sample : samples) {
    const double value = sample * (gain *= fade);
    append(pcm,
           size == 4 ? std::bit_cast<uint32_t>(static_cast<float>(value))
                     : std::bit_cast<uint64_t>(value),
           size, ByteOrder::kLittle);
  }
  return pcm;
}

Bytes any_pcm(const AudioFormat& format, size_t frames) {
  const Signal signal = *rc::gen::element(Signal::kTones, *rc::gen::elementOf(kSignals));
  const uint32_t seed = any_between(0, 1000);
  if (format.type != SampleType::kFloat) return make_pcm(signal, format, frames, seed);
  if (signal == Signal::kNoise) return random_bytes(frames * format.frame_bytes(), seed);
  const AudioFormat integers = {format.rate, format.channels, 16};
  return any_floats(make_samples(signal, integers, frames, seed), format.sample_bytes());
}

TEST_CASE("both decoders give back what was encoded, at every level") {
  CHECK(rc::check([] {
    const AudioFormat format = any_format();
    const int level = any_between(0, 8);
    const int most = (level <= 5 ? 9000 : 2500) / format.channels;
    const Bytes pcm = any_pcm(format, any_between(0, *rc::gen::element(40, most, most)));
    const Bytes file = encode(pcm, format, {.format = FileFormat::kMochi, .level = level});
    const reference::File plain = reference::decode_file(file);
    RC_ASSERT(plain.audio == pcm);
    RC_ASSERT(decode(file).pcm == pcm);
    RC_ASSERT(original_of(plain) == restored_by_library(file));
  }));
}

}  // namespace
}  // namespace mochi::test
