#include <algorithm>

#include "kernels/filter.h"
#include "kernels/vector.h"

namespace mochi::kernels {

MOCHI_VECTOR_BEGIN
namespace {

constexpr hn::ScalableTag<double> kDoubles;
constexpr hn::ScalableTag<uint64_t> kWords;
constexpr size_t kStep = kLanes<double>;
constexpr size_t kGroupVectors = kFilterGroup / kStep;
using Doubles = hn::Vec<decltype(kDoubles)>;

/// Terms of `a` that lie a vector apart meet the same vectors of `x`, one output vector apart. So
/// kTerms of them take kTerms + kVectors - 1 unaligned loads rather than kTerms * kVectors.
template <size_t kTerms, size_t kVectors>
HWY_INLINE void add_spaced_terms(const double* a, const double* x, Doubles (&sums)[kVectors]) {
  Doubles terms[kTerms];
#pragma GCC unroll 4
  for (size_t t = 0; t < kTerms; ++t) terms[t] = hn::Set(kDoubles, a[t * kStep]);
#pragma GCC unroll 12
  for (size_t w = 0; w < kTerms + kVectors - 1; ++w) {
    const Doubles window = settled(hn::LoadU(kDoubles, x + w * kStep));
#pragma GCC unroll 4
    for (size_t t = 0; t < kTerms; ++t) {
      if (w >= t && w - t < kVectors) sums[w - t] = hn::MulAdd(terms[t], window, sums[w - t]);
    }
  }
}

/// Takes terms from the front of `a` for as long as kTerms vectors of them are left.
template <size_t kTerms, size_t kSets, size_t kVectors>
HWY_INLINE void add_term_vectors(std::span<const double>& a, const double*& x,
                                 Doubles (&sums)[kSets][kVectors]) {
  for (; a.size() >= kTerms * kStep; a = a.subspan(kTerms * kStep), x += kTerms * kStep) {
#pragma GCC unroll 1
    for (size_t phase = 0; phase < kStep; phase += kSets) {
#pragma GCC unroll 8
      for (size_t set = 0; set < kSets; ++set) {
        add_spaced_terms<kTerms>(&a[phase + set], x + phase + set, sums[set]);
      }
    }
  }
}

template <size_t kVectors>
HWY_INLINE void correlate_tile(std::span<const double> a, const double* x, double* out) {
  constexpr size_t kSets = std::min(8 / kVectors, kStep);  // Eight sums hide the latency.
  Doubles sums[kSets][kVectors];
#pragma GCC unroll 8
  for (size_t i = 0; i < kSets * kVectors; ++i) {
    sums[i / kVectors][i % kVectors] =
        i < kVectors ? hn::LoadU(kDoubles, out + i * kStep) : hn::Zero(kDoubles);
  }
  add_term_vectors<4>(a, x, sums);
  add_term_vectors<2>(a, x, sums);
  for (size_t k = 0; k < a.size(); ++k) add_spaced_terms<1>(&a[k], x + k, sums[0]);
#pragma GCC unroll 8
  for (size_t i = 0; i < kVectors; ++i) {
#pragma GCC unroll 8
    for (size_t set = 1; set < kSets; ++set) sums[0][i] = hn::Add(sums[0][i], sums[set][i]);
    hn::StoreU(sums[0][i], kDoubles, out + i * kStep);
  }
}

template <size_t kVectors = 8>
void correlate(std::span<const double> a, const double* x, std::span<double> out) {
  constexpr size_t kTile = kVectors * kStep;
  size_t i = 0;
  for (; i + kTile - kStep < out.size(); i += kTile) correlate_tile<kVectors>(a, x + i, &out[i]);
  if constexpr (kVectors > 1) {
    if (i < out.size()) correlate<kVectors / 2>(a, x + i, out.subspan(i));
  }
}

/// Two's complement, by an addition that leaves the units in the last place.
HWY_INLINE auto to_words(Doubles whole_numbers) {
  const Doubles offset = hn::Set(kDoubles, 0x1.8p52);
  return hn::Sub(hn::BitCast(kWords, hn::Add(whole_numbers, offset)), hn::BitCast(kWords, offset));
}

void shift_sums(std::span<const double> sums, int shift, int32_t* out) {
  const hn::Rebind<uint32_t, decltype(kWords)> halves;
  for (size_t i = 0; i < sums.size(); i += kStep) {
    const auto shifted = hn::ShiftRightSame(to_words(hn::LoadU(kDoubles, &sums[i])), shift);
    hn::StoreU(hn::TruncateTo(halves, shifted), halves, reinterpret_cast<uint32_t*>(out + i));
  }
}

/// Splits each prediction in two. Samples from before the current group are weighed in vectors,
/// for the whole group at once. Those within it are weighed in scalar integers, which make the
/// shortest chain from one sample to the next: a multiplication, an addition and a shift.
class GroupedRecursion {
 public:
  GroupedRecursion(std::span<const int32_t> taps, int shift)
      : order_(taps.size()), headroom_(32 - shift) {
    for (size_t row = 0; row < order_; ++row) {
      for (size_t i = 0; i < kFilterGroup; ++i) {
        const size_t tap = order_ - 1 - row + i;
        far_taps_[row][i] = tap < order_ ? taps[tap] : 0;
      }
    }
    for (size_t tap = 0; tap < std::min(order_, kFilterGroup); ++tap) {
      near_taps_[tap] = static_cast<uint64_t>(taps[tap]) << headroom_;
    }
  }

  HWY_INLINE void decode_group(const double* start, int32_t* samples, double* signal) const {
    HWY_ALIGN uint64_t sums[kFilterGroup];
    weigh_history(start, signal - order_, sums);
    int64_t decoded[kFilterGroup];
#pragma GCC unroll 8
    for (size_t i = 0; i < kFilterGroup; ++i) {
      // With the result in the upper half of the word, one shift also wraps it.
      uint64_t sum = sums[i] + (static_cast<uint64_t>(samples[i]) << 32);
#pragma GCC unroll 8
      for (size_t j = 0; j < i; ++j) {
        asm("" : "+r"(sum));  // Keeps the newest sample's term last.
        sum += near_taps_[i - 1 - j] * static_cast<uint64_t>(decoded[j]);
      }
      decoded[i] = static_cast<int64_t>(sum) >> 32;
      samples[i] = static_cast<int32_t>(decoded[i]);
      signal[i] = static_cast<double>(decoded[i]);
    }
  }

 private:
  HWY_INLINE void weigh_history(const double* start, const double* history, uint64_t* out) const {
    constexpr size_t kSets = 4;
    Doubles sums[kSets][kGroupVectors];
    const auto add_row = [&](size_t row, Doubles(&set)[kGroupVectors]) HWY_ATTR {
      for (size_t v = 0; v < kGroupVectors; ++v) {
        set[v] = hn::MulAdd(hn::Set(kDoubles, history[row]),
                            hn::Load(kDoubles, &far_taps_[row][v * kStep]), set[v]);
      }
    };
    for (size_t v = 0; v < kGroupVectors; ++v) {
      sums[0][v] = hn::LoadU(kDoubles, start + v * kStep);
      sums[1][v] = sums[2][v] = sums[3][v] = hn::Zero(kDoubles);
    }
    size_t row = 0;
    for (; row < order_ % kSets; ++row) add_row(row, sums[0]);
    for (; row < order_; row += kSets) {
#pragma GCC unroll 4
      for (size_t set = 0; set < kSets; ++set) add_row(row + set, sums[set]);
    }
    for (size_t v = 0; v < kGroupVectors; ++v) {
      const Doubles total =
          hn::Add(hn::Add(sums[0][v], sums[1][v]), hn::Add(sums[2][v], sums[3][v]));
      hn::Store(hn::ShiftLeftSame(to_words(total), headroom_), kWords, out + v * kStep);
    }
  }

  /// For each sample of the history, oldest first, its tap for each sample of the group.
  HWY_ALIGN double far_taps_[kMaxFilterTaps][kFilterGroup];
  uint64_t near_taps_[kFilterGroup] = {};
  size_t order_;
  int headroom_;
};

void recurse(const Recursion& recursion) {
  const auto [taps, shift, sums, samples, signal] = recursion;
  const GroupedRecursion filter(taps, shift);
  for (size_t i = 0; i < samples.size(); i += kFilterGroup) {
    filter.decode_group(sums + i, &samples[i], signal + i);
  }
}

}  // namespace
MOCHI_VECTOR_END

template <>
FilterKernels filter_kernels<kThisTier>() {
  return {correlate, shift_sums, recurse};
}

}  // namespace mochi::kernels
