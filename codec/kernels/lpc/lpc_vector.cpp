#include <algorithm>
#include <bit>
#include <cmath>

#include "kernels/checksum/md5_rider_vector.h"
#include "kernels/lpc/lpc.h"
#include "kernels/vector.h"

namespace mochi::kernels {

MOCHI_VECTOR_BEGIN
namespace {

/// As many sums as 16 registers hold beside their operands, and as the usual order of 12 needs.
constexpr int kMostLags = 13;

/// Products for kLags lags from some first one on. Unaligned loads are the limit here, so a turn
/// loads only those at the first kDoubleStep lags, and pairs them with the weighted samples of
/// several turns: each later one of those adds a whole vector to the lag.
template <size_t kLags>
class LagSums {
 public:
  HWY_INLINE LagSums(const double* x, size_t first_lag, size_t begin, const double* weights,
                     size_t run)
      : x_(x),
        past_(x - first_lag - (kDepth - 1) * kDoubleStep),
        weights_(weights),
        run_bits_(std::countr_zero(run)),
        n_(begin) {
#pragma GCC unroll 16
    for (size_t lag = 0; lag < kLags; ++lag) sums_[lag] = hn::Zero(kDoubles);
#pragma GCC unroll 8
    for (size_t i = 0; i < kDepth; ++i) weighted_[i] = hn::Zero(kDoubles);
  }

  size_t& cursor() { return n_; }
  /// Takes the next vector of samples.
  HWY_INLINE void turn() {
    add(hn::Mul(hn::Set(kDoubles, weights_[n_ >> run_bits_]), hn::LoadU(kDoubles, x_ + n_)));
  }

  HWY_INLINE void finish(double* out) {
#pragma GCC unroll 8
    for (size_t owed = 1; owed < kDepth; ++owed) add(hn::Zero(kDoubles));
#pragma GCC unroll 16
    for (size_t lag = 0; lag < kLags; ++lag) {
      out[lag] = hn::GetLane(hn::SumOfLanes(kDoubles, sums_[lag]));
    }
  }

 private:
  static constexpr size_t kDepth = (kLags + kDoubleStep - 1) / kDoubleStep;
  static constexpr size_t kLoaded = std::min(kDoubleStep, kLags);

  HWY_INLINE void add(Doubles newest) {
#pragma GCC unroll 8
    for (size_t i = 0; i + 1 < kDepth; ++i) weighted_[i] = weighted_[i + 1];
    weighted_[kDepth - 1] = newest;
#pragma GCC unroll 8
    for (size_t offset = 0; offset < kLoaded; ++offset) {
      const Doubles past = optimization_barrier(hn::LoadU(kDoubles, past_ + n_ - offset));
#pragma GCC unroll 8
      for (size_t lag = offset; lag < kLags; lag += kDoubleStep) {
        sums_[lag] =
            optimization_barrier(hn::MulAdd(weighted_[lag / kDoubleStep], past, sums_[lag]));
      }
    }
    n_ += kDoubleStep;
  }

  const double* x_;
  const double* past_;
  const double* weights_;
  int run_bits_;
  size_t n_;
  Doubles sums_[kLags];
  Doubles weighted_[kDepth];  // The oldest first.
};

template <size_t kLags>
void some_lag_products(const double* x, size_t begin, size_t end, const double* weights, size_t run,
                       size_t first_lag, double* out) {
  Md5Rider* const rider = kLags == kMostLags ? Md5Ride::rider() : nullptr;
  LagSums<kLags> sums(x, first_lag, begin, weights, run);
  work_with_rider<16>(sums, (end - begin) / kDoubleStep, rider);
  sums.finish(out + first_lag);
}

void lag_products(const double* x, size_t begin, size_t end, const double* weights, size_t run,
                  int order, ProductRow& out) {
  for (int first = 0; first <= order; first += kMostLags) {
    const int left = order + 1 - first;
    const auto some = left <= 5   ? some_lag_products<5>
                      : left <= 9 ? some_lag_products<9>
                                  : some_lag_products<kMostLags>;
    some(x, begin, end, weights, run, first, out.data());
  }
}

/// kRows rows from `row` on, in one vector of columns.
template <size_t kRows>
void some_outer_products(const double* x, size_t stride, std::span<const double> weights,
                         size_t row, size_t column, ProductMatrix& out) {
  Doubles sums[kRows];
#pragma GCC unroll 16
  for (size_t i = 0; i < kRows; ++i) sums[i] = hn::LoadU(kDoubles, &out[row + i][column]);
  for (const double weight : weights) {
    const Doubles weighted = hn::Mul(hn::Set(kDoubles, weight), hn::LoadU(kDoubles, x + column));
#pragma GCC unroll 16
    for (size_t i = 0; i < kRows; ++i) {
      sums[i] = hn::MulAdd(weighted, hn::Set(kDoubles, x[row + i]), sums[i]);
    }
    x += stride;
  }
#pragma GCC unroll 16
  for (size_t i = 0; i < kRows; ++i) hn::StoreU(sums[i], kDoubles, &out[row + i][column]);
}

void outer_products(const double* x, size_t stride, std::span<const double> weights, int size,
                    ProductMatrix& out) {
  for (int column = 0; column < size; column += kDoubleStep) {
    for (int row = column; row < size; row += kMostLags) {
      const int left = size - row;
      const auto some = left <= 1   ? some_outer_products<1>
                        : left <= 5 ? some_outer_products<5>
                        : left <= 9 ? some_outer_products<9>
                                    : some_outer_products<kMostLags>;
      some(x, stride, weights, row, column, out);
    }
  }
}

template <class D>
HWY_INLINE void store_folded(D /*tag*/, hn::Vec<D> residual, uint32_t* to) {
  const hn::RebindToUnsigned<D> words;
  const auto folded = hn::Xor(hn::Add(residual, residual), hn::BroadcastSignBit(residual));
  hn::StoreU(hn::BitCast(words, folded), words, to);
}

constexpr size_t kUnroll = 4;  // Vectors that share each coefficient's broadcast.

/// Moves both pointers on.
HWY_INLINE void subtract_predictions(const int32_t*& samples, const Ints (&sums)[kUnroll],
                                     int shift, uint32_t*& folded) {
  for (size_t v = 0; v < kUnroll; ++v, samples += kIntStep, folded += kIntStep) {
    const Ints prediction = hn::ShiftRightSame(sums[v], shift);
    store_folded(kInts, hn::Sub(hn::LoadU(kInts, samples), prediction), folded);
  }
}

struct NarrowResiduals {
  auto& cursor() { return samples; }
  HWY_INLINE void turn() {
    Ints sums[kUnroll];
    for (Ints& sum : sums) sum = hn::Zero(kInts);
    for (int j = 0; j < order; ++j) {
      const Ints coefficient = hn::Set(kInts, coefficients[j]);
      for (size_t v = 0; v < kUnroll; ++v) {
        const Ints past = hn::LoadU(kInts, samples + v * kIntStep - 1 - j);
        sums[v] = hn::Add(sums[v], hn::Mul(coefficient, past));
      }
    }
    subtract_predictions(samples, sums, shift, folded);
  }

  const int32_t* coefficients;
  int order;
  int shift;
  const int32_t* samples;
  uint32_t* folded;
};

void narrow_residual(std::span<const int32_t> samples, const Predictor& predictor,
                     uint32_t* folded) {
  Md5Rider* const rider = Md5Ride::rider();
  NarrowResiduals block = {predictor.coefficients.data(), predictor.order, predictor.shift,
                           samples.data(), folded};
  work_with_rider<4>(block, hwy::DivCeil(samples.size(), kUnroll * kIntStep), rider);
}

/// The kernels below first bring this many samples into another form, in the first-level cache.
constexpr size_t kTile = 512;

#if !HWY_ARCH_ARM
/// The sum of the products of the two 16-bit halves of each lane.
HWY_INLINE Ints multiply_pairs(Ints a, Ints b) {
#if HWY_TARGET == HWY_AVX3
  return Ints{_mm512_madd_epi16(a.raw, b.raw)};
#elif HWY_TARGET == HWY_AVX2
  return Ints{_mm256_madd_epi16(a.raw, b.raw)};
#elif HWY_ARCH_X86
  return Ints{_mm_madd_epi16(a.raw, b.raw)};
#else
  return Ints{wasm_i32x4_dot_i16x8(a.raw, b.raw)};
#endif
}

/// Puts the two samples before each sample into one lane.
HWY_INLINE void pair_up(const int32_t* x, int32_t* pairs) {
  const Ints older = hn::ShiftLeft<16>(hn::LoadU(kInts, x - 2));
  hn::StoreU(hn::OrAnd(older, hn::LoadU(kInts, x - 1), hn::Set(kInts, 0xFFFF)), kInts, pairs);
}

/// The residuals of a tile whose samples have been paired up.
struct PairedResiduals {
  auto& cursor() { return samples; }
  HWY_INLINE void turn() {
    Ints sums[kUnroll];
    for (Ints& sum : sums) sum = hn::Zero(kInts);
    for (int j = 0; j < pair_count; ++j) {
      const Ints both = hn::BitCast(kInts, hn::Set(kWords, coefficients[j]));
      for (size_t v = 0; v < kUnroll; ++v) {
        const Ints past = hn::LoadU(kInts, pairs + v * kIntStep - 2 * j);
        sums[v] = hn::Add(sums[v], multiply_pairs(both, past));
      }
    }
    subtract_predictions(samples, sums, shift, folded);
    pairs += kUnroll * kIntStep;
  }

  const uint32_t* coefficients;  ///< In pairs too.
  int pair_count;
  int shift;
  const int32_t* samples;
  const int32_t* pairs;
  uint32_t* folded;
};

void short_residual(std::span<const int32_t> samples, const Predictor& predictor,
                    uint32_t* folded) {
  Md5Rider* const rider = Md5Ride::rider();
  const int pair_count = (predictor.order + 1) / 2;
  uint32_t coefficients[kMaxOrder / 2];
  for (int j = 0; j < 2 * pair_count; j += 2) {
    const uint32_t older = j + 1 < predictor.order ? predictor.coefficients[j + 1] : 0;
    coefficients[j / 2] = (predictor.coefficients[j] & 0xFFFF) | older << 16;
  }
  HWY_ALIGN int32_t storage[kMaxOrder + kTile];
  int32_t* const pairs = storage + kMaxOrder;
  for (size_t start = 0; start < samples.size(); start += kTile) {
    const int32_t* x = &samples[start];
    const auto size = static_cast<ptrdiff_t>(
        std::min(kTile, hwy::RoundUpTo(samples.size() - start, kResidualStep)));
    pair_up(x + 2 - kMaxOrder, pairs + 2 - kMaxOrder);
    for (ptrdiff_t n = ptrdiff_t{kIntStep} - kMaxOrder; n < size; n += kIntStep) {
      pair_up(x + n, pairs + n);
    }
    PairedResiduals tile = {coefficients, pair_count, predictor.shift, x, pairs, folded + start};
    work_with_rider<8>(tile, size / (kUnroll * kIntStep), rider);
  }
}
#else
constexpr auto short_residual = narrow_residual;  // NEON multiplies and adds in one step anyway.
#endif

/// The residuals of a tile whose samples have been turned into doubles.
struct WideResiduals {
  static constexpr size_t kChains = 8;
  static constexpr hn::Rebind<int32_t, decltype(kDoubles)> kHalf{};

  auto& cursor() { return samples; }
  HWY_INLINE void turn() {
    Doubles sums[kChains];
    for (Doubles& sum : sums) sum = hn::Zero(kDoubles);
    for (int j = 0; j < order; ++j) {
      const Doubles coefficient = hn::Set(kDoubles, coefficients[j]);
      for (size_t v = 0; v < kChains; ++v) {
        const Doubles past = hn::LoadU(kDoubles, samples + v * kDoubleStep - 1 - j);
        sums[v] = hn::MulAdd(coefficient, past, sums[v]);
      }
    }
    for (size_t v = 0; v < kChains; ++v, samples += kDoubleStep, folded += kDoubleStep) {
      const Doubles residual = hn::Sub(hn::Load(kDoubles, samples), hn::Floor(sums[v]));
      // -2^31 folds to kResidualOverflow.
      const Doubles marked = hn::IfThenElse(hn::Lt(hn::Abs(residual), hn::Set(kDoubles, 0x1p31)),
                                            residual, hn::Set(kDoubles, -0x1p31));
      store_folded(kHalf, hn::DemoteTo(kHalf, marked), folded);
    }
  }

  const double* coefficients;  ///< With the shift applied.
  int order;
  const double* samples;
  uint32_t* folded;
};

void wide_residual(std::span<const int32_t> samples, const Predictor& predictor, uint32_t* folded) {
  Md5Rider* const rider = Md5Ride::rider();
  const double scale = 1.0 / (1 << predictor.shift);
  double coefficients[kMaxOrder];
  for (int j = 0; j < predictor.order; ++j) coefficients[j] = predictor.coefficients[j] * scale;

  HWY_ALIGN double storage[kMaxOrder + kTile];
  for (size_t start = 0; start < samples.size(); start += kTile) {
    const size_t size = std::min(kTile, hwy::RoundUpTo(samples.size() - start, kResidualStep));
    for (size_t n = 0; n < kMaxOrder + size; n += kDoubleStep) {
      const auto ints = hn::LoadU(WideResiduals::kHalf, &samples[start] - kMaxOrder + n);
      hn::Store(hn::PromoteTo(kDoubles, ints), kDoubles, storage + n);
    }
    WideResiduals tile = {coefficients, predictor.order, storage + kMaxOrder, folded + start};
    work_with_rider<2>(tile, size / (WideResiduals::kChains * kDoubleStep), rider);
  }
}

}  // namespace
MOCHI_VECTOR_END

template <>
LpcKernels lpc_kernels<kThisTier>() {
  return {lag_products, outer_products, narrow_residual, short_residual, wide_residual};
}

}  // namespace mochi::kernels
