// The adaptive method takes any bytes as a payload, and restores any bytes as samples.
#include "dense/adaptive/adaptive.h"

#include <algorithm>
#include <cstdlib>

namespace mochi {
namespace {

void decode_as_payload(ByteView bytes, size_t channels, size_t frames, int bits) {
  dense::Planes planes(channels, frames, bits);
  try {
    dense::decode_adaptive(bytes, planes);
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::kDamaged) std::abort();
  }
}

void restore_as_samples(ByteView bytes, size_t channels, int bits, int level) {
  const size_t frames = bytes.size() / 4 / channels;
  if (frames == 0) return;
  dense::Planes planes(channels, frames, bits);
  for (size_t i = 0; i < channels * frames; ++i) {
    const uint64_t word = codes::load_unsigned(&bytes[4 * i], 4, ByteOrder::kLittle);
    planes[i % channels][i / channels] = static_cast<int32_t>(codes::sign_extend(word, bits));
  }
  Buffer<uint8_t> payload;
  dense::encode_adaptive(planes, level, payload);
  dense::Planes decoded(channels, frames, bits);
  dense::decode_adaptive(payload, decoded);
  for (size_t channel = 0; channel < channels; ++channel) {
    if (!std::ranges::equal(decoded[channel], planes[channel])) std::abort();
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (size < 2) return 0;
  const int bits = data[0] % 32 + 1;
  const size_t channels = data[0] / 32 + 1;
  const ByteView rest(data + 2, size - 2);
  decode_as_payload(rest, channels, 1 + 9 * data[1], bits);
  restore_as_samples(rest, channels, bits, 6 + data[1] % 4);
  return 0;
}

}  // namespace mochi
