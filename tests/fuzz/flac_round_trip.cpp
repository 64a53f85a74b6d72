// Any audio, with any settings, comes back exactly. The first bytes choose format and settings.
#include <cstdlib>

#include "flac/streams.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace mochi;
  constexpr size_t kChoices = 6;
  if (size < kChoices) return 0;
  const AudioFormat format = {data[0] % 2 != 0 ? 44100u : 96000u,
                              static_cast<uint16_t>(1 + data[1] % 8),
                              static_cast<uint8_t>(4 + data[2] % 29)};
  flac::Settings settings = flac::settings_for(data[3] % 9, format);
  settings.variable_blocks = data[4] == 0;
  settings.block_size = settings.variable_blocks ? 512 : (15 + data[4]) << data[0] / 64 * 2;
  settings.effort.limits_min_bitrate = (data[0] & 2) != 0;
  settings.is_ogg = (data[0] & 4) != 0;

  // The rest are steps from sample to sample, summed up to three times to give predictors work.
  const size_t width = format.sample_bytes();
  std::vector<int64_t> wide((size - kChoices) / format.frame_bytes() * format.channels);
  for (size_t i = 0; i < wide.size(); ++i) {
    wide[i] =
        codes::load_signed(data + kChoices + i * width, width, ByteOrder::kLittle) >> data[5] / 8;
  }
  for (int pass = 0; pass < data[5] % 4; ++pass) {
    for (size_t i = format.channels; i < wide.size(); ++i) {
      wide[i] = codes::sign_extend(wide[i] + wide[i - format.channels], format.bits);
    }
  }
  Bytes pcm;
  for (const int64_t sample : wide) {
    append(pcm, codes::sign_extend(sample, format.bits), width, ByteOrder::kLittle);
  }

  const Bytes file = test::write_flac(pcm, format, settings);
  MemorySource source(file);
  Input input(source);
  test::Surroundings around;
  const auto reader = flac::open_reader(input, around.context);
  Bytes back;
  for (Pcm piece; !(piece = reader->read(4096)).empty();) append(back, piece.bytes());
  if (back != pcm || (!settings.is_ogg && test::Dissection(file).pcm != pcm)) std::abort();
  return 0;
}
