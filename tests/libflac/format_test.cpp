// The functions of FLAC/format.h that judge numbers and text.
#include "harness.h"
#include "support/catch.h"

namespace mochi::test {
namespace {

TEST_CASE("rates and block sizes are judged as libFLAC judges them") {
  compare(1, [](Trial& trial) {
    for (const uint32_t edge : {0u, 48000u, 65536u, 655350u, 655360u, 1048575u}) {
      for (uint32_t rate = edge - 10; rate != edge + 11; ++rate) {
        trial.see("rate", rate);
        CALL(format_sample_rate_is_valid, rate);
        CALL(format_sample_rate_is_subset, rate);
        for (const uint32_t size : {0u, 4608u, 4609u, 16384u, 16385u}) {
          CALL(format_blocksize_is_subset, size, rate);
        }
      }
    }
  });
}

TEST_CASE("names and UTF-8 are judged as libFLAC judges them") {
  compare(20, [](Trial& trial) {
    for (int i = 0; i < 300; ++i) {
      Bytes text = {trial.one_of<uint8_t>({'a', '=', 0x1F, 0x20, 0x7D, 0x7E, 0x80, 0xC0, 0xC1, 0xC2,
                                           0xE0, 0xED, 0xEF, 0xF0, 0xF7, 0xF8, 0xFC, 0xFE})};
      for (uint32_t more = trial.below(6); more > 0; --more) {
        text.push_back(trial.one_of<uint8_t>(
            {'=', 0x80, 0x83, 0x84, 0x87, 0x88, 0x8F, 0x90, 0x9F, 0xA0, 0xBE, 0xBF, 0xBF}));
      }
      trial.see("text", text);
      const auto length = static_cast<uint32_t>(text.size());
      text.resize(length + 8);  // libFLAC reads past a character that is cut short.
      CALL(format_vorbiscomment_entry_name_is_legal, as_text(text).data());
      CALL(format_vorbiscomment_entry_value_is_legal, text.data(), length);
      CALL(format_vorbiscomment_entry_value_is_legal, text.data(), UINT32_MAX);
      CALL(format_vorbiscomment_entry_is_legal, text.data(), length);
    }
  });
}

}  // namespace
}  // namespace mochi::test
