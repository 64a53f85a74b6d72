// G.711 codes as the linear values that they stand for, which is where prediction works. The
// methods then find that only 256 values are in use.
#pragma once

#include <cstdint>
#include <span>

#include "mochi/audio.h"

namespace mochi::dense {

constexpr bool is_companded(SampleType type) {
  return type == SampleType::kALaw || type == SampleType::kMuLaw;
}

/// Codes are in the low byte of each sample.
void expand_codes(SampleType law, std::span<int32_t> samples);
/// A value that no code stands for is damage.
void compress_to_codes(SampleType law, std::span<int32_t> samples);

}  // namespace mochi::dense
