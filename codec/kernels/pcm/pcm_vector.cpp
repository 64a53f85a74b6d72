#include "kernels/pcm/pcm.h"
#include "kernels/vector.h"

namespace mochi::kernels {

MOCHI_VECTOR_BEGIN
namespace {

// Byte shuffles stay within 16 bytes, so 24-bit samples move in two steps: groups of four (three
// words) between the 16-byte blocks, and single samples within them.
alignas(64) constexpr int32_t kSpreadWords[16] = {0, 1, 2, 0, 3, 4, 5, 0, 6, 7, 8, 0, 9, 10, 11, 0};
alignas(64) constexpr int32_t kPackWords[16] = {
    0, 1, 2, 4 % kIntStep, 5, 6, 8 % kIntStep, 9 % kIntStep, 10, 12, 13, 14};
alignas(16) constexpr uint8_t kSpreadBytes[16] = {0, 0, 1, 2, 0, 3, 4, 5, 0, 6, 7, 8, 0, 9, 10, 11};
alignas(16) constexpr uint8_t kPackBytes[16] = {0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14};

template <size_t kSampleBytes>
HWY_INLINE Ints load_samples(const uint8_t* from) {
  if constexpr (kSampleBytes == 2) {
    const hn::Rebind<int16_t, decltype(kInts)> shorts;
    const hn::Repartition<uint8_t, decltype(shorts)> half;
    return hn::PromoteTo(kInts, hn::BitCast(shorts, hn::LoadU(half, from)));
  }
  const Ints words = hn::BitCast(kInts, hn::LoadU(kBytes, from));
  if constexpr (kSampleBytes == 3) {
    const Ints groups = hn::TableLookupLanes(words, hn::SetTableIndices(kInts, kSpreadWords));
    const auto high = hn::TableLookupBytes(groups, hn::LoadDup128(kBytes, kSpreadBytes));
    return hn::ShiftRight<8>(hn::BitCast(kInts, high));
  }
  return words;
}

/// Stores a whole vector for 24-bit samples too, a quarter of it in excess.
template <size_t kSampleBytes>
HWY_INLINE void store_samples(Ints samples, uint8_t* to) {
  if constexpr (kSampleBytes == 2) {
    const hn::Rebind<int16_t, decltype(kInts)> shorts;
    const hn::Repartition<uint8_t, decltype(shorts)> half;
    return hn::StoreU(hn::BitCast(half, hn::DemoteTo(shorts, samples)), half, to);
  }
  if constexpr (kSampleBytes == 3) {
    const auto groups = hn::TableLookupBytes(samples, hn::LoadDup128(kBytes, kPackBytes));
    samples =
        hn::TableLookupLanes(hn::BitCast(kInts, groups), hn::SetTableIndices(kInts, kPackWords));
  }
  hn::StoreU(hn::BitCast(kBytes, samples), kBytes, to);
}

template <size_t kSampleBytes>
void split_mono_or_stereo(const uint8_t* pcm, PcmShape shape, int32_t* planes) {
  for (size_t i = 0; i < shape.frames; i += kIntStep) {
    const uint8_t* from = pcm + i * shape.channels * kSampleBytes;
    if (shape.channels == 1) {
      hn::StoreU(load_samples<kSampleBytes>(from), kInts, planes + i);
    } else if constexpr (kSampleBytes == 2) {
      const Ints pairs = load_samples<4>(from);
      hn::StoreU(hn::ShiftRight<16>(hn::ShiftLeft<16>(pairs)), kInts, planes + i);
      hn::StoreU(hn::ShiftRight<16>(pairs), kInts, planes + shape.stride + i);
    } else {
      const Ints first = load_samples<kSampleBytes>(from);
      const Ints second = load_samples<kSampleBytes>(from + kIntStep * kSampleBytes);
      hn::StoreU(hn::ConcatEven(kInts, second, first), kInts, planes + i);
      hn::StoreU(hn::ConcatOdd(kInts, second, first), kInts, planes + shape.stride + i);
    }
  }
}

/// Returns how many frames it did: it stops where a store could pass the end.
template <size_t kSampleBytes>
size_t join_mono_or_stereo(const int32_t* planes, PcmShape shape, uint8_t* pcm) {
  constexpr size_t kReach = kSampleBytes == 3 ? 2 * kIntStep : kIntStep;
  size_t i = 0;
  for (; i + kReach <= shape.frames; i += kIntStep) {
    uint8_t* to = pcm + i * shape.channels * kSampleBytes;
    const Ints left = hn::LoadU(kInts, planes + i);
    if (shape.channels == 1) {
      store_samples<kSampleBytes>(left, to);
      continue;
    }
    const Ints right = hn::LoadU(kInts, planes + shape.stride + i);
    if constexpr (kSampleBytes == 2) {
      store_samples<4>(hn::OrAnd(hn::ShiftLeft<16>(right), left, hn::Set(kInts, 0xFFFF)), to);
    } else {
      HWY_ALIGN int32_t pairs[2 * kIntStep];
      hn::StoreInterleaved2(left, right, kInts, pairs);
      store_samples<kSampleBytes>(hn::Load(kInts, pairs), to);
      store_samples<kSampleBytes>(hn::Load(kInts, pairs + kIntStep), to + kIntStep * kSampleBytes);
    }
  }
  return i;
}

void deinterleave(const uint8_t* pcm, const PcmShape& shape, int32_t* planes) {
  switch (shape.channels <= 2 ? shape.sample_bytes : 0) {
    case 2: return split_mono_or_stereo<2>(pcm, shape, planes);
    case 3: return split_mono_or_stereo<3>(pcm, shape, planes);
    case 4: return split_mono_or_stereo<4>(pcm, shape, planes);
    default: return pcm_kernels<Tier::kScalar>().deinterleave(pcm, shape, planes);
  }
}

void interleave(const int32_t* planes, const PcmShape& shape, uint8_t* pcm) {
  size_t done = 0;
  switch (shape.channels <= 2 ? shape.sample_bytes : 0) {
    case 2: done = join_mono_or_stereo<2>(planes, shape, pcm); break;
    case 3: done = join_mono_or_stereo<3>(planes, shape, pcm); break;
    case 4: done = join_mono_or_stereo<4>(planes, shape, pcm); break;
    default: break;
  }
  PcmShape rest = shape;
  rest.frames -= done;
  pcm_kernels<Tier::kScalar>().interleave(planes + done, rest,
                                          pcm + done * shape.channels * shape.sample_bytes);
}

}  // namespace
MOCHI_VECTOR_END

template <>
PcmKernels pcm_kernels<kThisTier>() {
  return {deinterleave, interleave};
}

}  // namespace mochi::kernels
