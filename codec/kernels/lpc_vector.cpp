#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

#include "kernels/lpc.h"
#include "kernels/md5_rider.h"
#include "kernels/md5_steps.h"
#include "kernels/vector.h"

namespace mochi::kernels {

MOCHI_VECTOR_BEGIN
namespace {

constexpr hn::ScalableTag<double> kDoubles;
constexpr hn::ScalableTag<int32_t> kInts;
constexpr hn::ScalableTag<uint32_t> kWords;
constexpr size_t kDoubleStep = kLanes<double>;
constexpr size_t kIntStep = kLanes<int32_t>;
using Doubles = hn::Vec<decltype(kDoubles)>;
using Ints = hn::Vec<decltype(kInts)>;

/// As many sums as 16 registers hold beside their operands, and as the usual order of 12 needs.
constexpr int kMostLags = 13;

/// Products for kLags lags from some first one on. Unaligned loads are the limit here, so where
/// there are registers to spare, a lag reuses what the lag one vector shorter loaded in the step
/// before.
template <size_t kLags>
class LagSums {
 public:
  HWY_INLINE LagSums(const double* x, size_t first_lag, size_t begin, const double* weights,
                     size_t run)
      : x_(x), past_(x - first_lag), weights_(weights), run_bits_(std::countr_zero(run)) {
    for (size_t lag = 0; lag < kLags; ++lag) sums_[lag] = hn::Zero(kDoubles);
    for (size_t lag = kLoaded; lag < kLags; ++lag) {
      lagged_[lag] = hn::LoadU(kDoubles, past_ + begin - lag);
    }
  }

  /// Takes the vector of samples at `n`, and moves `n` on.
  HWY_INLINE void add(size_t& n) {
    asm("" : "+r"(n));  // Or the compiler would keep loads from earlier steps, and spill the sums.
    const Doubles weighted =
        hn::Mul(hn::Set(kDoubles, weights_[n >> run_bits_]), hn::LoadU(kDoubles, x_ + n));
#pragma GCC unroll 16
    for (size_t lag = kLoaded; lag < kLags; ++lag) {
      sums_[lag] = optimization_barrier(hn::MulAdd(weighted, lagged_[lag], sums_[lag]));
    }
#pragma GCC unroll 16
    for (size_t lag = 0; lag < kLoaded; ++lag) {
      Doubles loaded = hn::LoadU(kDoubles, past_ + n - lag);
      if (lag + kLoaded < kLags) lagged_[lag + kLoaded] = loaded = optimization_barrier(loaded);
      sums_[lag] = optimization_barrier(hn::MulAdd(weighted, loaded, sums_[lag]));
    }
    n += kDoubleStep;
  }

  /// Takes 16 vectors and hashes one block: one of our steps fits in the time of four of its.
  template <size_t... kFours>
  HWY_INLINE void add_and_hash(size_t& n, Md5State& state, const uint8_t* block,
                               std::index_sequence<kFours...>) {
    const Md5State before = state;
    ((md5_step<4 * kFours>(state, block), md5_step<4 * kFours + 1>(state, block),
      md5_step<4 * kFours + 2>(state, block), md5_step<4 * kFours + 3>(state, block),
      keep_in_step(n, state), add(n)),
     ...);
    end_md5_block(state, before);
  }

  HWY_INLINE void store(double* out) const {
#pragma GCC unroll 16
    for (size_t lag = 0; lag < kLags; ++lag) {
      out[lag] = hn::GetLane(hn::SumOfLanes(kDoubles, sums_[lag]));
    }
  }

 private:
  static constexpr size_t kLoaded = HWY_TARGET == HWY_AVX3 ? std::min(kLags, kDoubleStep) : kLags;

  /// Stops the compiler from sorting the two kinds of work apart again.
  static HWY_INLINE void keep_in_step(size_t& n, Md5State& state) {
    asm("" : "+r"(n), "+r"(state[1]));
  }

  const double* x_;
  const double* past_;
  const double* weights_;
  int run_bits_;
  Doubles sums_[kLags];
  Doubles lagged_[kLags];
};

template <size_t kLags>
void some_lag_products(const double* x, size_t begin, size_t end, const double* weights, size_t run,
                       size_t first_lag, double* out) {
  LagSums<kLags> sums(x, first_lag, begin, weights, run);
  size_t n = begin;
  if (Md5Rider* const rider = Md5Ride::rider(); kLags == kMostLags && rider != nullptr) {
    constexpr size_t kVectors = 16;
    auto [state, blocks] = *rider;
    for (; n + kVectors * kDoubleStep <= end && !blocks.empty();
         blocks = blocks.subspan(kMd5BlockBytes)) {
      sums.add_and_hash(n, state, blocks.data(), std::make_index_sequence<kVectors>());
    }
    *rider = {state, blocks};
  }
  while (n < end) sums.add(n);
  sums.store(out + first_lag);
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
      const auto some = left <= 5   ? some_outer_products<5>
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

void narrow_residual(std::span<const int32_t> samples, const Predictor& predictor,
                     uint32_t* folded) {
  const int order = predictor.order;
  const int shift = predictor.shift;
  for (size_t n = 0; n < samples.size(); n += kUnroll * kIntStep) {
    const int32_t* x = &samples[n];
    Ints sums[kUnroll];
    for (Ints& sum : sums) sum = hn::Zero(kInts);
    for (int j = 0; j < order; ++j) {
      const Ints coefficient = hn::Set(kInts, predictor.coefficients[j]);
      for (size_t v = 0; v < kUnroll; ++v) {
        sums[v] =
            hn::Add(sums[v], hn::Mul(coefficient, hn::LoadU(kInts, x + v * kIntStep - 1 - j)));
      }
    }
    for (size_t v = 0; v < kUnroll; ++v) {
      const Ints actual = hn::LoadU(kInts, x + v * kIntStep);
      store_folded(kInts, hn::Sub(actual, hn::ShiftRightSame(sums[v], shift)),
                   folded + n + v * kIntStep);
    }
  }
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

void short_residual(std::span<const int32_t> samples, const Predictor& predictor,
                    uint32_t* folded) {
  const int pair_count = (predictor.order + 1) / 2;
  const int shift = predictor.shift;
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
    for (ptrdiff_t n = 0; n < size; n += kUnroll * kIntStep) {
      Ints sums[kUnroll];
      for (Ints& sum : sums) sum = hn::Zero(kInts);
      for (int j = 0; j < pair_count; ++j) {
        const Ints both = hn::BitCast(kInts, hn::Set(kWords, coefficients[j]));
        for (size_t v = 0; v < kUnroll; ++v) {
          const Ints past = hn::LoadU(kInts, pairs + n + v * kIntStep - 2 * j);
          sums[v] = hn::Add(sums[v], multiply_pairs(both, past));
        }
      }
      for (size_t v = 0; v < kUnroll; ++v) {
        const Ints actual = hn::LoadU(kInts, x + n + v * kIntStep);
        store_folded(kInts, hn::Sub(actual, hn::ShiftRightSame(sums[v], shift)),
                     folded + start + n + v * kIntStep);
      }
    }
  }
}
#else
constexpr auto short_residual = narrow_residual;  // NEON multiplies and adds in one step anyway.
#endif

void wide_residual(std::span<const int32_t> samples, const Predictor& predictor, uint32_t* folded) {
  const hn::Rebind<int32_t, decltype(kDoubles)> half;
  constexpr size_t kChains = 8;
  const int order = predictor.order;
  const double scale = 1.0 / (1 << predictor.shift);
  double coefficients[kMaxOrder];
  for (int j = 0; j < order; ++j) coefficients[j] = predictor.coefficients[j] * scale;

  HWY_ALIGN double storage[kMaxOrder + kTile];
  double* const x = storage + kMaxOrder;
  const Doubles limit = hn::Set(kDoubles, 0x1p31);
  for (size_t start = 0; start < samples.size(); start += kTile) {
    const size_t size = std::min(kTile, hwy::RoundUpTo(samples.size() - start, kResidualStep));
    for (size_t n = 0; n < kMaxOrder + size; n += kDoubleStep) {
      const auto ints = hn::LoadU(half, &samples[start] - kMaxOrder + n);
      hn::Store(hn::PromoteTo(kDoubles, ints), kDoubles, storage + n);
    }
    for (size_t n = 0; n < size; n += kChains * kDoubleStep) {
      Doubles sums[kChains];
      for (Doubles& sum : sums) sum = hn::Zero(kDoubles);
      for (int j = 0; j < order; ++j) {
        const Doubles coefficient = hn::Set(kDoubles, coefficients[j]);
        for (size_t v = 0; v < kChains; ++v) {
          const Doubles past = hn::LoadU(kDoubles, x + n + v * kDoubleStep - 1 - j);
          sums[v] = hn::MulAdd(coefficient, past, sums[v]);
        }
      }
      for (size_t v = 0; v < kChains; ++v) {
        const size_t at = n + v * kDoubleStep;
        const Doubles residual = hn::Sub(hn::Load(kDoubles, x + at), hn::Floor(sums[v]));
        // -2^31 folds to kResidualOverflow.
        const Doubles marked =
            hn::IfThenElse(hn::Lt(hn::Abs(residual), limit), residual, hn::Set(kDoubles, -0x1p31));
        store_folded(half, hn::DemoteTo(half, marked), folded + start + at);
      }
    }
  }
}

}  // namespace
MOCHI_VECTOR_END

template <>
LpcKernels lpc_kernels<kThisTier>() {
  return {lag_products, outer_products, narrow_residual, short_residual, wide_residual};
}

}  // namespace mochi::kernels
