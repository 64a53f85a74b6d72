#include <algorithm>
#include <array>
#include <utility>

#include "kernels/narrow_filter/narrow_filter.h"
#include "kernels/vector.h"

namespace mochi::kernels {

MOCHI_VECTOR_BEGIN
namespace {

/// The recursion works on this many samples at a time, which wider vectors would not fill.
constexpr size_t kGroup = 8;
constexpr hn::CappedTag<int32_t, kGroup> kGroupInts;
constexpr size_t kGroupStep = hn::MaxLanes(kGroupInts);
using GroupInts = hn::Vec<decltype(kGroupInts)>;

template <size_t kVectors = 8>
void correlate_narrow(std::span<const int32_t> taps, const int32_t* x, std::span<int32_t> sums) {
  constexpr hn::ScalableTag<int32_t> kFull;
  constexpr size_t kWidth = kLanes<int32_t>;
  size_t i = 0;
  for (; i + (kVectors - 1) * kWidth < sums.size(); i += kVectors * kWidth) {
    int32_t* const out = &sums[i];
    hn::Vec<decltype(kFull)> tile[kVectors];
#pragma GCC unroll 8
    for (size_t v = 0; v < kVectors; ++v) tile[v] = hn::LoadU(kFull, out + v * kWidth);
    for (size_t k = 0; k < taps.size(); ++k) {
      const auto tap = hn::Set(kFull, taps[k]);
#pragma GCC unroll 8
      for (size_t v = 0; v < kVectors; ++v) {
        tile[v] = hn::Add(tile[v], hn::Mul(tap, hn::LoadU(kFull, x + i + k + v * kWidth)));
      }
    }
#pragma GCC unroll 8
    for (size_t v = 0; v < kVectors; ++v) hn::StoreU(tile[v], kFull, out + v * kWidth);
  }
  if constexpr (kVectors > 1) {
    if (i < sums.size()) correlate_narrow<1>(taps, x + i, sums.subspan(i));
  }
}

/// Each sample waits five cycles for the one before: a product, a sum and a shift. So these many
/// taps are weighed in scalar registers, which gives the others the time to pass through a vector.
constexpr size_t kNearTaps = 4;

/// The other taps, up to kReach, as a filter in transposed form: each sample is added at once to
/// the sums of all the later samples that it helps to predict.
template <size_t kReach>
class FarTaps {
 public:
  HWY_INLINE explicit FarTaps(std::span<const int32_t> taps) {
    std::array<int32_t, kGroup + kVectors * kGroupStep> by_lag{};  // From lag -kGroup on.
    for (size_t lag = kNearTaps + 1; lag <= taps.size(); ++lag) {
      by_lag[kGroup + lag] = taps[lag - 1];
    }
    for (size_t place = 0; place < kGroup; ++place) {
      std::copy_n(&by_lag[kGroup - place], kVectors * kGroupStep, taps_[place]);
    }
  }

  /// The sums of the samples from the start of the current group on.
  static constexpr size_t kVectors = (kGroup + kReach) / kGroupStep;
  using Sums = GroupInts[kVectors];

  /// Takes the samples in order, each with its place in its group.
  HWY_INLINE void add(int32_t sample, size_t place, Sums& sums) {
    const GroupInts factor = hn::Set(kGroupInts, sample);
    const size_t completed = place + kNearTaps + 1;
#pragma GCC unroll 32
    for (size_t v = 0; v < kVectors; ++v) {
      if (v < completed / kGroupStep || v > (place + kReach) / kGroupStep) continue;
      const GroupInts terms = hn::Mul(factor, hn::Load(kGroupInts, &taps_[place][v * kGroupStep]));
      sums[v] = optimization_barrier(hn::Add(sums[v], terms));
    }
    hn::Store(sums[completed / kGroupStep], kGroupInts, completed_[completed % kGroup]);
    asm("" : "+m"(completed_[completed % kGroup]));  // A load is quicker than extracting a lane.
    if (place + 1 < kGroup) return;
#pragma GCC unroll 32
    for (size_t v = 0; v < kVectors; ++v) {
      sums[v] =
          v + kGroup / kGroupStep < kVectors ? sums[v + kGroup / kGroupStep] : hn::Zero(kGroupInts);
    }
  }

  /// Their part in predicting the next sample, which has this place.
  HWY_INLINE uint32_t sum_for(size_t place) const { return completed_[place][place % kGroupStep]; }

 private:
  HWY_ALIGN int32_t taps_[kGroup][kVectors * kGroupStep];
  HWY_ALIGN int32_t completed_[kGroup][kGroupStep];  // Each holds the finished sum of one place.
};

HWY_INLINE uint32_t scalar_barrier(uint32_t value) {
  asm("" : "+r"(value));
  return value;
}

template <size_t kReach = kGroup>
void recurse_narrow(std::span<const int32_t> taps, int shift, std::span<const int32_t> history,
                    std::span<int32_t> samples) {
  if constexpr (kReach < kMaxNarrowTaps) {
    if (taps.size() > kReach) return recurse_narrow<kReach + kGroup>(taps, shift, history, samples);
  }
  std::array<int32_t, kReach> past{};
  std::ranges::copy_backward(history.last(std::min(history.size(), kReach)), past.end());
  FarTaps<kReach> far(taps);
  typename FarTaps<kReach>::Sums sums;
#pragma GCC unroll 32
  for (GroupInts& sum : sums) sum = hn::Zero(kGroupInts);
#pragma GCC unroll 1
  for (size_t first = 0; first < kReach; first += kGroup) {
#pragma GCC unroll 8
    for (size_t place = 0; place < kGroup; ++place) far.add(past[first + place], place, sums);
  }

  // Not arrays, which g++ would pack into wider registers and take apart for every sample.
  const auto tap = [&](size_t lag) -> uint32_t { return lag <= taps.size() ? taps[lag - 1] : 0; };
  const uint32_t a1 = tap(1), a2 = tap(2), a3 = tap(3), a4 = tap(4);
  int32_t x1 = past[kReach - 1], x2 = past[kReach - 2], x3 = past[kReach - 3],
          x4 = past[kReach - 4];
  for (size_t first = 0; first < samples.size(); first += kGroup) {
    int32_t* const group = &samples[first];
#pragma GCC unroll 8
    for (size_t place = 0; place < kGroup; ++place) {
      // The terms that become known last are added last.
      uint32_t sum = scalar_barrier(group[place] + a4 * x4 + a3 * x3);
      sum = scalar_barrier(sum + a2 * x2);
      sum = scalar_barrier(sum + far.sum_for(place));
      const int32_t sample = group[place] = static_cast<int32_t>(sum + a1 * x1) >> shift;
      x4 = std::exchange(x3, std::exchange(x2, std::exchange(x1, sample)));
      far.add(sample, place, sums);
    }
  }
}

}  // namespace
MOCHI_VECTOR_END

template <>
NarrowFilterKernels narrow_filter_kernels<kThisTier>() {
  return {correlate_narrow, recurse_narrow};
}

}  // namespace mochi::kernels
