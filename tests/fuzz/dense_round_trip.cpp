// Any audio comes back from the stored method. Three bytes choose the format and the level.
#include <algorithm>
#include <cstdlib>

#include "dense/chunk/levels.h"

namespace {

using namespace mochi;

AudioFormat format_from(uint8_t kind, uint8_t channels) {
  AudioFormat format = {.rate = 44100, .channels = static_cast<uint16_t>(1 + channels % 4)};
  kind %= 40;
  if (kind < 32) {
    format.bits = kind + 1;
  } else if (kind < 38) {
    format.type = SampleType::kFloat;
    format.bits = kind % 2 == 0 ? 32 : 64;
  } else {
    format.type = kind == 38 ? SampleType::kALaw : SampleType::kMuLaw;
    format.bits = 8;
  }
  return format;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  constexpr size_t kChoices = 3;
  if (size <= kChoices) return 0;
  const AudioFormat format = format_from(data[0], data[1]);
  // Repeating the bytes makes long blocks and nearly singular equations from a short input.
  const size_t frames = (size - kChoices) * (1 + data[2] / 32) / format.frame_bytes();
  if (frames == 0) return 0;
  Buffer<uint8_t> audio(frames * format.frame_bytes());
  for (size_t i = 0; i < audio.size(); ++i) {
    audio[i] = data[kChoices + i % (size - kChoices)];
    if (format.bits % 8 != 0 && (i + 1) % format.sample_bytes() == 0) {
      audio[i] = static_cast<uint8_t>(codes::sign_extend(audio[i], format.bits % 8));
    }
  }
  const Pcm pcm(std::move(audio));
  const Buffer<uint8_t> body = dense::encode_chunk(pcm, format, dense::find_level(data[2] % 6));
  const Pcm back = dense::decode_chunk(body, {format, frames, frames});
  if (!std::ranges::equal(back.bytes(), pcm.bytes())) std::abort();
  return 0;
}
