#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/tier.h"

namespace mochi::kernels {

/// The shape of some interleaved PCM, and of the planes (a row for each channel) that match it.
struct PcmShape {
  size_t frames;
  size_t channels;
  size_t sample_bytes;  ///< 1 to 4.
  size_t stride;        ///< Samples from one plane to the next.
};

struct PcmKernels {
  /// May read Buffer's slack after `pcm`, and write each plane up to a multiple of 16 samples.
  void (*deinterleave)(const uint8_t* pcm, const PcmShape& shape, int32_t* planes);
  /// Writes exactly the frames' bytes.
  void (*interleave)(const int32_t* planes, const PcmShape& shape, uint8_t* pcm);
};

template <Tier>
PcmKernels pcm_kernels();

}  // namespace mochi::kernels
