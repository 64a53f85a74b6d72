// Decoding one FLAC subframe by itself, for callers that have too few to fill the lanes of
// lanes.h. Both loops are chains of scalar steps. The tiers differ only in the scalar instructions
// that come with them, such as those that count zeros and shift by any register.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "kernels/lpc/lpc.h"
#include "kernels/tier.h"

namespace mochi::kernels {

struct SubframeKernels {
  /// Reads and unfolds Rice codes from the bit `position` on, advances that, and returns how many.
  /// It stops early at a code that is unusually long, or within 8 bytes of the end.
  size_t (*read_rice)(std::span<const uint8_t> bytes, uint64_t& position, int parameter,
                      std::span<int32_t> values);
  /// Completes `samples`, which start with the predictor's warm-up, from a residual for each of
  /// the others. A sample wraps at 32 bits.
  void (*restore)(const Predictor& predictor, const int32_t* residuals, std::span<int32_t> samples);
};

template <Tier>
SubframeKernels subframe_kernels();

}  // namespace mochi::kernels
