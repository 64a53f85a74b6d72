#include "dense/transform/companding.h"

#include <array>

#include "audio/g711.h"
#include "dense/rows/fields.h"

namespace mochi::dense {
namespace {

constexpr int32_t kLinearLimit = 1 << 13;

/// Negative values are one lower than G.711's, which keeps mu-law's two zeros apart.
constexpr int32_t linear_value(SampleType law, uint8_t code) {
  const int32_t magnitude = g711_magnitude(law, code);
  return g711_is_negative(code) ? ~magnitude : magnitude;
}

}  // namespace

void expand_codes(SampleType law, std::span<int32_t> samples) {
  for (int32_t& sample : samples) sample = linear_value(law, static_cast<uint8_t>(sample));
}

void compress_to_codes(SampleType law, std::span<int32_t> samples) {
  std::array<uint8_t, 2 * kLinearLimit> code_of{};
  for (int code = 0; code < 256; ++code) {
    code_of[linear_value(law, static_cast<uint8_t>(code)) + kLinearLimit] =
        static_cast<uint8_t>(code);
  }
  for (int32_t& sample : samples) {
    const uint8_t code = code_of[(static_cast<uint32_t>(sample) + kLinearLimit) % code_of.size()];
    if (linear_value(law, code) != sample) reject("a sample is not the value of a G.711 code");
    sample = code;
  }
}

}  // namespace mochi::dense
