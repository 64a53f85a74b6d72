#include <algorithm>

#include "kernels/filter/filter.h"
#include "kernels/vector.h"

namespace mochi::kernels {

MOCHI_VECTOR_BEGIN
namespace {

constexpr size_t kGroupVectors = kFilterGroup / kDoubleStep;

/// Terms of `a` that lie a vector apart meet the same vectors of `x`, one output vector apart. So
/// kTerms of them take kTerms + kVectors - 1 unaligned loads rather than kTerms * kVectors.
template <size_t kTerms, size_t kVectors>
HWY_INLINE void add_spaced_terms(const double* a, const double* x, Doubles (&sums)[kVectors]) {
  Doubles terms[kTerms];
#pragma GCC unroll 4
  for (size_t t = 0; t < kTerms; ++t) terms[t] = hn::Set(kDoubles, a[t * kDoubleStep]);
#pragma GCC unroll 12
  for (size_t w = 0; w < kTerms + kVectors - 1; ++w) {
    const Doubles window = optimization_barrier(hn::LoadU(kDoubles, x + w * kDoubleStep));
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
  for (; a.size() >= kTerms * kDoubleStep;
       a = a.subspan(kTerms * kDoubleStep), x += kTerms * kDoubleStep) {
#pragma GCC unroll 1
    for (size_t phase = 0; phase < kDoubleStep; phase += kSets) {
#pragma GCC unroll 8
      for (size_t set = 0; set < kSets; ++set) {
        add_spaced_terms<kTerms>(&a[phase + set], x + phase + set, sums[set]);
      }
    }
  }
}

template <size_t kVectors>
HWY_INLINE void correlate_tile(std::span<const double> a, const double* x, double* out) {
  constexpr size_t kSets = std::min(8 / kVectors, kDoubleStep);  // Eight sums hide the latency.
  Doubles sums[kSets][kVectors];
#pragma GCC unroll 8
  for (size_t i = 0; i < kSets * kVectors; ++i) {
    sums[i / kVectors][i % kVectors] =
        i < kVectors ? hn::LoadU(kDoubles, out + i * kDoubleStep) : hn::Zero(kDoubles);
  }
  add_term_vectors<4>(a, x, sums);
  add_term_vectors<2>(a, x, sums);
  for (size_t k = 0; k < a.size(); ++k) add_spaced_terms<1>(&a[k], x + k, sums[0]);
#pragma GCC unroll 8
  for (size_t i = 0; i < kVectors; ++i) {
#pragma GCC unroll 8
    for (size_t set = 1; set < kSets; ++set) sums[0][i] = hn::Add(sums[0][i], sums[set][i]);
    hn::StoreU(sums[0][i], kDoubles, out + i * kDoubleStep);
  }
}

template <size_t kVectors = 8>
void correlate(std::span<const double> a, const double* x, std::span<double> out) {
  constexpr size_t kTile = kVectors * kDoubleStep;
  size_t i = 0;
  for (; i + kTile - kDoubleStep < out.size(); i += kTile) {
    correlate_tile<kVectors>(a, x + i, &out[i]);
  }
  if constexpr (kVectors > 1) {
    if (i < out.size()) correlate<kVectors / 2>(a, x + i, out.subspan(i));
  }
}

/// Two's complement, by an addition that leaves the units in the last place.
HWY_INLINE auto to_words(Doubles whole_numbers) {
  const Doubles offset = hn::Set(kDoubles, 0x1.8p52);
  return hn::Sub(hn::BitCast(kLongs, hn::Add(whole_numbers, offset)), hn::BitCast(kLongs, offset));
}

void shift_sums(std::span<const double> sums, int shift, int32_t* out) {
  const hn::Rebind<uint32_t, decltype(kLongs)> halves;
  for (size_t i = 0; i < sums.size(); i += kDoubleStep) {
    const auto shifted = hn::ShiftRightSame(to_words(hn::LoadU(kDoubles, &sums[i])), shift);
    hn::StoreU(hn::TruncateTo(halves, shifted), halves, reinterpret_cast<uint32_t*>(out + i));
  }
}

/// Splits each prediction in three by the age of its samples, as the newest must take the shortest
/// way to the next. Those of the current group are weighed in scalar integers; those of the group
/// before in vectors of integers, as they come; and all older ones in vectors of doubles.
class GroupedRecursion {
 public:
  explicit GroupedRecursion(const Recursion& recursion)
      : order_(recursion.taps.size() > kGroupedTaps + kTile / 2 ? kGroupedTaps
                                                                : recursion.taps.size()),
        far_rows_((std::max(order_, kFilterGroup) - kFilterGroup + kSets - 1) / kSets * kSets),
        headroom_(32 - recursion.shift) {
    int32_t taps[2 * kTile + 3 * kFilterGroup];
    std::fill_n(std::copy_n(recursion.taps.data(), order_, taps), 3 * kFilterGroup, 0);
    std::reverse_copy(recursion.taps.begin() + order_, recursion.taps.end(), oldest_taps_);
    for (size_t age = 0; age < far_rows_; ++age) {
      std::copy_n(taps + kFilterGroup + age, kFilterGroup, far_taps_[far_rows_ - 1 - age]);
    }
    for (size_t age = 0; age < kFilterGroup; ++age) {
      std::copy_n(taps + age, kFilterGroup, middle_taps_[kFilterGroup - 1 - age]);
      near_taps_[age] = static_cast<uint64_t>(taps[age]) << headroom_;
    }
  }

  template <bool kOnGrid>
  void run(const Recursion& recursion) const {
    const std::span<int32_t> samples = recursion.samples;
    double* const signal = recursion.signal;
    const Grid grid = kOnGrid ? *recursion.grid : Grid{};
    Signed middle[kGroupVectors];
    weigh_first_middle(signal, middle);
    Longs far[kGroupVectors];
    weigh_far(recursion, 0, far);
    for (size_t first = 0; first < samples.size(); first += kFilterGroup) {
      HWY_ALIGN uint64_t sums[kFilterGroup];
      for (size_t v = 0; v < kGroupVectors; ++v) {
        const Longs total = hn::Add(far[v], hn::BitCast(kLongs, middle[v]));
        hn::Store(hn::ShiftLeftSame(total, headroom_), kLongs, sums + v * kDoubleStep);
      }
      asm("" : "+m"(sums));  // Loading them is quicker than taking the vectors apart.
      // A group ahead, so that it runs while this one's samples wait for each other.
      if (first + kFilterGroup < samples.size()) weigh_far(recursion, first + kFilterGroup, far);
      int32_t* const group = &samples[first];
      int64_t decoded[kFilterGroup];
#pragma GCC unroll 8
      for (size_t i = 0; i < kFilterGroup; ++i) {
        // With the result in the upper half of the word, one shift also wraps it.
        uint64_t sum = sums[i] + (kOnGrid ? 0 : static_cast<uint64_t>(group[i]) << 32);
#pragma GCC unroll 8
        for (size_t j = 0; j < i; ++j) {
          asm("" : "+r"(sum));  // Keeps the newest sample's term last.
          sum += near_taps_[i - 1 - j] * static_cast<uint64_t>(decoded[j]);
        }
        decoded[i] = static_cast<int64_t>(sum) >> 32;
        if (kOnGrid) {
          decoded[i] = grid.step_from(static_cast<int32_t>(decoded[i]), group[i]);
        }
        group[i] = static_cast<int32_t>(decoded[i]);
        signal[first + i] = static_cast<double>(decoded[i]);
        weigh_middle(group[i], i, middle);
      }
    }
  }

 private:
  /// Taps that reach back past a whole tile form a plain filter, which takes half the loads.
  static constexpr size_t kTile = 32;
  static constexpr size_t kGroupedTaps = kTile + kFilterGroup;
  static constexpr size_t kSets = 4;
  static constexpr hn::ScalableTag<int32_t> kInts{};
  static constexpr hn::ScalableTag<int64_t> kSigned{};
  using Signed = hn::Vec<decltype(kSigned)>;

  HWY_INLINE void weigh_middle(int32_t sample, size_t place, Signed (&sums)[kGroupVectors]) const {
    for (size_t v = 0; v < kGroupVectors; ++v) {
      const Signed taps = hn::Load(kSigned, &middle_taps_[place][v * kDoubleStep]);
      const Signed terms = hn::MulEven(hn::Set(kInts, sample), hn::BitCast(kInts, taps));
      sums[v] = place == 0 ? terms : optimization_barrier(hn::Add(sums[v], terms));
    }
  }

  HWY_INLINE void weigh_first_middle(const double* signal, Signed (&sums)[kGroupVectors]) const {
    for (size_t place = 0; place < kFilterGroup; ++place) {
      weigh_middle(static_cast<int32_t>((signal - kFilterGroup)[place]), place, sums);
    }
  }

  HWY_INLINE void weigh_far(const Recursion& recursion, size_t first,
                            Longs (&out)[kGroupVectors]) const {
    const size_t reach = recursion.taps.size();
    double* const starts = recursion.sums + first;
    const double* const signal = recursion.signal + first;
    if (reach > order_ && first % kTile == 0) {
      correlate({oldest_taps_, reach - order_}, signal - reach,
                {starts, std::min(kTile, recursion.samples.size() - first)});
    }
    const double* const history = signal - kFilterGroup - far_rows_;
    Doubles sums[kSets][kGroupVectors];
    for (size_t v = 0; v < kGroupVectors; ++v) {
      sums[0][v] = hn::LoadU(kDoubles, starts + v * kDoubleStep);
      sums[1][v] = sums[2][v] = sums[3][v] = hn::Zero(kDoubles);
    }
    for (size_t row = 0; row < far_rows_; row += kSets) {
#pragma GCC unroll 16
      for (size_t i = 0; i < kSets * kGroupVectors; ++i) {
        const size_t set = i / kGroupVectors;
        const size_t v = i % kGroupVectors;
        sums[set][v] =
            hn::MulAdd(hn::Set(kDoubles, history[row + set]),
                       hn::Load(kDoubles, &far_taps_[row + set][v * kDoubleStep]), sums[set][v]);
      }
    }
    for (size_t v = 0; v < kGroupVectors; ++v) {
      out[v] = optimization_barrier(
          to_words(hn::Add(hn::Add(sums[0][v], sums[1][v]), hn::Add(sums[2][v], sums[3][v]))));
    }
  }

  // For each earlier sample, oldest first, its tap for each sample of the group.
  HWY_ALIGN double far_taps_[2 * kTile][kFilterGroup];
  HWY_ALIGN int64_t middle_taps_[kFilterGroup][kFilterGroup];
  uint64_t near_taps_[kFilterGroup];
  double oldest_taps_[kMaxFilterTaps];
  size_t order_;
  size_t far_rows_;
  int headroom_;
};

void recurse(const Recursion& recursion) {
  const GroupedRecursion filter(recursion);
  recursion.grid != nullptr ? filter.run<true>(recursion) : filter.run<false>(recursion);
}

}  // namespace
MOCHI_VECTOR_END

template <>
FilterKernels filter_kernels<kThisTier>() {
  return {correlate, shift_sums, recurse};
}

}  // namespace mochi::kernels
