// Chunks that mochi's encoder never writes, and another's might. Both decoders must give the same
// audio, or both refuse.
#include <bit>
#include <random>

#include "dense/chunk/chunk.h"
#include "dense/chunk/levels.h"
#include "mochi/codes/bit_writer.h"
#include "mochi/codes/bounded.h"
#include "mochi/codes/utf8.h"
#include "reference/chunk.h"
#include "reference/golden_files.h"
#include "reference/methods.h"
#include "support/catch.h"
#include "support/signals.h"
#include "support/streams.h"

namespace mochi::test {
namespace {

constexpr size_t kForeignChunkFrames = 4096;
constexpr std::string_view kInvalid = "invalid";
constexpr std::string_view kTooNew = "too new";

reference::Start start_for(const AudioFormat& format) {
  return {static_cast<reference::Type>(format.type), format.bits, format.channels, format.rate,
          kForeignChunkFrames};
}

/// Each of these gives the hash of the audio, or the reason why there is none.
std::string fast_verdict(ByteView body, const AudioFormat& format) {
  try {
    const Buffer<uint8_t> with_slack(body);
    return hash_in_hex(dense::decode_chunk(with_slack, {format, kForeignChunkFrames, {}}).bytes());
  } catch (const Error& error) {
    return std::string(error.kind() == ErrorKind::kDamaged ? kInvalid : kTooNew);
  }
}

std::string plain_verdict(ByteView body, const AudioFormat& format) {
  try {
    return hash_in_hex(reference::decode_chunk(start_for(format), body));
  } catch (const reference::Invalid&) {
    return std::string(kInvalid);
  } catch (const reference::TooNew&) {
    return std::string(kTooNew);
  }
}

Bytes tones_as(const AudioFormat& format, size_t frames) {
  if (format.type != SampleType::kFloat) return make_pcm(Signal::kTones, format, frames);
  // One channel that is scaled integers, and others that fade.
  Bytes pcm;
  const std::vector<int32_t> samples =
      make_samples(Signal::kTones, {format.rate, format.channels, 12}, frames);
  for (size_t i = 0; i < samples.size(); ++i) {
    const float value = samples[i] / (i % format.channels == 0 ? 2047.0f : 1.0f + i);
    append(pcm, std::bit_cast<uint32_t>(value), 4, ByteOrder::kLittle);
  }
  return pcm;
}

TEST_CASE("the decoders agree on a stored chunk with any byte changed", "[tiers]") {
  const AudioFormat format = GENERATE(AudioFormat{8000, 2, 32}, AudioFormat{8000, 3, 10},
                                      AudioFormat{8000, 2, 32, SampleType::kFloat},
                                      AudioFormat{8000, 1, 8, SampleType::kMuLaw});
  const Buffer<uint8_t> chunk =
      dense::encode_chunk(Pcm::copy_of(tones_as(format, 70)), format, dense::find_level(5));
  std::mt19937 dice(1);
  size_t accepted = 0;
  for (size_t at = 0; at < chunk.size(); ++at) {
    Bytes body(chunk.begin(), chunk.end());
    body[at] ^= 1 << dice() % 8;
    const std::string verdict = plain_verdict(body, format);
    CAPTURE(format.type, format.bits, at);
    REQUIRE(fast_verdict(body, format) == verdict);
    if (verdict != kInvalid) ++accepted;
  }
  CHECK(accepted > 0);
}

/// Gives whether the groups have lags.
bool write_any_lattices(codes::BitWriter& out, std::mt19937& dice) {
  const uint32_t lattices = 1 + dice() % 4;
  out.write(8 + dice() % 24, 5);
  out.write(lattices - 1, 3);
  bool has_lags = false;
  for (uint32_t k = 0; k < lattices; ++k) {
    const uint32_t source = k == 0 ? 0 : dice() % (2 + k);
    out.write(dice() % 3, 8);
    out.write(16 + dice() % (1 << dice() % 16), 16);
    out.write(1 + dice() % 15, 4);
    out.write(source, 4);
    uint32_t taps = 0;
    for (int tap = 0; tap < 3; ++tap) taps |= 1 << dice() % 16;
    out.write(taps, 16);
    has_lags |= source == 1;
  }
  return has_lags;
}

/// Up to the range code, with one group whose channels take every value.
Bytes any_adaptive_header(const AudioFormat& format, size_t frames, std::mt19937& dice) {
  codes::BitWriter out;
  codes::write_utf8(out, frames);
  out.write(static_cast<uint8_t>(dense::Method::kAdaptive), 8);
  for (size_t c = 0; c < format.channels; ++c) {
    out.write(2, 2);
    codes::write_bounded(out, 0, format.bits - 1);
  }
  out.write(format.bits - 1, 5);
  out.align();
  const bool has_lags = write_any_lattices(out, dice);
  out.write(format.channels - 1, 4);
  const uint64_t lowest = uint64_t{1} << (format.bits - 1);
  for (size_t c = 0; c < format.channels; ++c) {
    if (c > 0) out.write(dice() % 2, 1);
    out.write(0, 1);
    out.write(lowest, format.bits);
    out.write(lowest - 1, format.bits);
  }
  if (has_lags && frames > 1024) {
    out.write(1, 1);
    out.write(2 + dice() % 1022, 11);
  }
  out.align();
  return out.take();
}

/// Random bytes are the range code of something, once they are cut to the length that it takes.
void append_any_range_code(Bytes& body, const AudioFormat& format, size_t frames, uint32_t seed) {
  append(body, random_bytes(6 * frames * format.channels, seed));
  try {
    reference::decode_chunk(start_for(format), body);
  } catch (const reference::Surplus& surplus) {
    body.resize(body.size() - surplus.bytes);
  } catch (const reference::Invalid&) {
    return;  // A few point between the shares, which the fast decoder must notice too.
  }
}

TEST_CASE("the decoders agree on adaptive settings that no level has", "[tiers]") {
  size_t accepted = 0;
  for (uint32_t seed = 0; seed < 12; ++seed) {
    std::mt19937 dice(seed);
    const AudioFormat format = {8000, static_cast<uint16_t>(1 + dice() % 2),
                                static_cast<uint8_t>(2 + dice() % 31)};
    const size_t frames = 1100;
    Bytes body = any_adaptive_header(format, frames, dice);
    append_any_range_code(body, format, frames, seed);
    const std::string verdict = plain_verdict(body, format);
    CAPTURE(seed);
    REQUIRE(fast_verdict(body, format) == verdict);
    if (verdict != kInvalid) ++accepted;
  }
  CHECK(accepted >= 4);
}

}  // namespace
}  // namespace mochi::test
