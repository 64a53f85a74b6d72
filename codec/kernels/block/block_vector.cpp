#include <array>

#include "kernels/block/block.h"
#include "kernels/block/extent_vector.h"
#include "kernels/vector.h"

namespace mochi::kernels {

MOCHI_VECTOR_BEGIN
namespace {

Extent extent(std::span<const int32_t> samples) {
  if (samples.size() < kIntStep) return block_kernels<Tier::kScalar>().extent(samples);
  // Starting with the last vector covers a remainder, as seeing a sample twice does no harm.
  Ints lowest = hn::LoadU(kInts, &samples[samples.size() - kIntStep]);
  Ints highest = lowest;
  Ints used = lowest;
  for (size_t i = 0; i + kIntStep <= samples.size(); i += 2 * kIntStep) {
    const Ints first = hn::LoadU(kInts, &samples[i]);
    const Ints second =
        hn::LoadU(kInts, &samples[HWY_MIN(i + kIntStep, samples.size() - kIntStep)]);
    lowest = hn::Min(lowest, hn::Min(first, second));
    highest = hn::Max(highest, hn::Max(first, second));
    used = hn::Or3(used, first, second);
  }
  return extent_of_lanes(lowest, highest, used);
}

/// The compiler shares the terms that this recursion repeats.
template <int kOrder>
HWY_INLINE Ints difference(const int32_t* at) {
  if constexpr (kOrder == 0) {
    return hn::LoadU(kInts, at);
  } else {
    return hn::Sub(difference<kOrder - 1>(at), difference<kOrder - 1>(at - 1));
  }
}

template <int kOrder>
void run_sums_of_order(std::span<const int32_t> samples, size_t run, float* sums) {
  for (size_t start = 0; start + run <= samples.size(); start += run) {
    // One sum has the high halves of the magnitudes, and one that wraps gives the rest.
    Words high = hn::Zero(kWords);
    Words wrapped = hn::Zero(kWords);
    for (size_t i = 0; i < run; i += kIntStep) {
      const Words magnitudes =
          hn::BitCast(kWords, hn::Abs(difference<kOrder>(&samples[start] + i)));
      high += hn::ShiftRight<16>(magnitudes);
      wrapped += magnitudes;
    }
    const uint64_t highs = uint64_t{hn::GetLane(hn::SumOfLanes(kWords, high))} << 16;
    const auto lows = static_cast<uint32_t>(hn::GetLane(hn::SumOfLanes(kWords, wrapped)) - highs);
    *sums++ = static_cast<float>(static_cast<int64_t>(highs + lows));
  }
}

void run_sums(std::span<const int32_t> samples, int order, size_t run, float* sums) {
  constexpr std::array kByOrder = {run_sums_of_order<0>, run_sums_of_order<1>, run_sums_of_order<2>,
                                   run_sums_of_order<3>, run_sums_of_order<4>};
  kByOrder[order](samples, run, sums);
}

void to_doubles(std::span<const int32_t> samples, double* out) {
  const hn::ScalableTag<double> doubles;
  const hn::Rebind<int32_t, decltype(doubles)> ints;
  for (size_t i = 0; i < samples.size(); i += kLanes<double>) {
    hn::StoreU(hn::PromoteTo(doubles, hn::LoadU(ints, &samples[i])), doubles, out + i);
  }
}

void mid_side(const int32_t* left, const int32_t* right, size_t count, int32_t* mid,
              int32_t* side) {
  for (size_t i = 0; i < count; i += kIntStep) {
    const Ints a = hn::LoadU(kInts, left + i);
    const Ints b = hn::LoadU(kInts, right + i);
    // The shared bits and half of the others: an average that cannot overflow.
    hn::StoreU(hn::Add(hn::And(a, b), hn::ShiftRight<1>(hn::Xor(a, b))), kInts, mid + i);
    hn::StoreU(hn::Sub(a, b), kInts, side + i);
  }
}

void undo_stereo(Stereo stereo, int32_t* first, int32_t* second, size_t count) {
  if (stereo == Stereo::kLeftRight) return;
  for (size_t i = 0; i < count; i += kIntStep) {
    const Ints a = hn::LoadU(kInts, first + i);
    const Ints b = hn::LoadU(kInts, second + i);
    if (stereo == Stereo::kLeftSide) {
      hn::StoreU(hn::Sub(a, b), kInts, second + i);
    } else if (stereo == Stereo::kSideRight) {
      hn::StoreU(hn::Add(a, b), kInts, first + i);
    } else {
      const Ints right = hn::Sub(a, hn::ShiftRight<1>(b));
      hn::StoreU(hn::Add(right, b), kInts, first + i);
      hn::StoreU(right, kInts, second + i);
    }
  }
}

}  // namespace
MOCHI_VECTOR_END

template <>
BlockKernels block_kernels<kThisTier>() {
  return {extent, run_sums, to_doubles, mid_side, undo_stereo};
}

}  // namespace mochi::kernels
