#include "kernels/pcm/pcm.h"
#include "mochi/codes/byte_order.h"

namespace mochi::kernels {
namespace {

template <size_t kBytes>
void split_channels(const uint8_t* pcm, PcmShape shape, int32_t* planes) {
  for (size_t channel = 0; channel < shape.channels; ++channel) {
    const uint8_t* from = pcm + channel * kBytes;
    int32_t* plane = planes + channel * shape.stride;
    for (size_t i = 0; i < shape.frames; ++i, from += shape.channels * kBytes) {
      plane[i] = static_cast<int32_t>(codes::load_signed(from, kBytes, codes::ByteOrder::kLittle));
    }
  }
}

template <size_t kBytes>
void join_channels(const int32_t* planes, PcmShape shape, uint8_t* pcm) {
  for (size_t channel = 0; channel < shape.channels; ++channel) {
    uint8_t* to = pcm + channel * kBytes;
    const int32_t* plane = planes + channel * shape.stride;
    for (size_t i = 0; i < shape.frames; ++i, to += shape.channels * kBytes) {
      codes::store(to, static_cast<uint32_t>(plane[i]), kBytes, codes::ByteOrder::kLittle);
    }
  }
}

void deinterleave(const uint8_t* pcm, const PcmShape& shape, int32_t* planes) {
  switch (shape.sample_bytes) {
    case 1: return split_channels<1>(pcm, shape, planes);
    case 2: return split_channels<2>(pcm, shape, planes);
    case 3: return split_channels<3>(pcm, shape, planes);
    default: return split_channels<4>(pcm, shape, planes);
  }
}

void interleave(const int32_t* planes, const PcmShape& shape, uint8_t* pcm) {
  switch (shape.sample_bytes) {
    case 1: return join_channels<1>(planes, shape, pcm);
    case 2: return join_channels<2>(planes, shape, pcm);
    case 3: return join_channels<3>(planes, shape, pcm);
    default: return join_channels<4>(planes, shape, pcm);
  }
}

}  // namespace

template <>
PcmKernels pcm_kernels<Tier::kScalar>() {
  return {deinterleave, interleave};
}

}  // namespace mochi::kernels
