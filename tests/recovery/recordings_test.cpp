// Uncompressed files whose recorder died.
#include "containers/envelope/true_sizes.h"
#include "containers/families/wav.h"
#include "recovery/files.h"
#include "support/catch.h"
#include "support/difference.h"

namespace mochi::test {
namespace {

TEST_CASE("a file that was written to a pipe gets the sizes that a file would have had") {
  const AudioFormat format = GENERATE(AudioFormat{44100, 2, 16}, AudioFormat{8000, 1, 24},
                                      AudioFormat{48000, 2, 32, SampleType::kFloat});
  const FileFormat kind = GENERATE(FileFormat::kWav, FileFormat::kAiff, FileFormat::kCaf,
                                   FileFormat::kWave64, FileFormat::kAu);
  const Bytes pcm = random_bytes(1001 * format.frame_bytes());
  const Bytes whole = encode(pcm, format, {.format = kind});
  PipeSink pipe;
  Encoder encoder(pipe, format, {.format = kind});
  encoder.write(pcm);
  encoder.finish();
  CAPTURE(format.bits, kind);
  CHECK(difference(healed_exactly(pipe.bytes), whole) == "");
  CHECK(difference(healed_exactly(whole), whole) == "");
}

TEST_CASE("a size that lags or overshoots is mended, other chunks stay, and half a frame goes") {
  Bytes wav = make_wav(make_pcm(Signal::kNoise, kStereo, 1000), kStereo);
  wav = spliced(wav, 12, 0, as_bytes({"note\2\0\0\0hi", 10}));
  codes::store(&wav[4], wav.size() - 8, 4, ByteOrder::kLittle);
  for (const uint32_t stated : {0, 2000, 90'000}) {
    Bytes dead = wav;
    codes::store(&dead[4], stated + 46, 4, ByteOrder::kLittle);
    codes::store(&dead[offset_of(dead, "data") + 4], stated, 4, ByteOrder::kLittle);
    CAPTURE(stated);
    for (const Bytes& file : {dead, spliced(dead, dead.size(), 0, as_bytes("\x81"))}) {
      const Salvage salvage(file);
      CHECK(difference(salvage.file, wav) == "");
      CHECK(salvage.losses.size() == (stated > 4000 ? 1 : 0));
    }
  }
}

TEST_CASE("WAV that has outgrown 4 GiB becomes RF64") {
  constexpr uint64_t kFrames = uint64_t{3} << 29;
  const Envelope dead = containers::fresh_wav(kStereo, 0);
  CHECK((containers::with_true_sizes(dead, kStereo, kFrames) ==
         containers::fresh_wav(kStereo, kFrames)));
}

}  // namespace
}  // namespace mochi::test
