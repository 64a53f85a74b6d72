// Each row is stored as pairs of 16-bit numbers, a sample and the one before it. One multiplication
// of pairs then does two taps of the predictor.
#include <algorithm>
#include <cstdlib>

#include "kernels/checksum/md5_rider_vector.h"
#include "kernels/lpc/lpc.h"
#include "kernels/slices/channel_vector.h"
#include "kernels/vector.h"

namespace mochi::kernels {

MOCHI_VECTOR_BEGIN
namespace {

/// The pairs of this many rows of a column are kept at a time.
constexpr ptrdiff_t kResidualTile = 256;
/// Rows in one turn of the loop. It divides the padded rows.
constexpr ptrdiff_t kResidualTurn = 4;

/// A predictor's sums over one column of 16-bit numbers, which are given to it in order.
template <int kPairs>
class PairFilter {
 public:
  static constexpr ptrdiff_t kHistory = 2 * kPairs;
  static constexpr size_t kStorage = (kHistory + kResidualTile) * kIntStep;

  HWY_INLINE explicit PairFilter(int32_t* storage)
      : last_(hn::Zero(kInts)), pairs_(storage + kHistory * kIntStep) {}

  HWY_INLINE void push(ptrdiff_t row, Ints numbers) {
    hn::Store(pair_of(numbers, last_), kInts, pairs_ + row * ptrdiff_t{kIntStep});
    last_ = numbers;
  }

  HWY_INLINE Ints sum_before(ptrdiff_t row, const Ints (&taps)[kPairs]) const {
    PairSum sum;
    sum.clear();
#pragma GCC unroll 16
    for (int j = kPairs - 1; j >= 0; --j) {
      sum.add(taps[j], hn::Load(kInts, pairs_ + (row - 1 - 2 * j) * ptrdiff_t{kIntStep}));
    }
    return sum.total();
  }

 private:
  Ints last_;
  int32_t* pairs_;
};

/// The residuals of a tile of one column. Without kSplit, the samples fit 16 bits and the sums 32.
/// With it, each sample is cut at bit `split`, which is no lower than the predictor's shift, and
/// both parts are filtered. Only the sum of the low parts is shifted down, so the other may wrap.
template <int kPairs, bool kSplit>
class ResidualTile {
 public:
  using Filter = PairFilter<kPairs>;
  static constexpr size_t kStorage = (kSplit ? 2 : 1) * Filter::kStorage;

  HWY_INLINE ResidualTile(const Column& column, const Predictor& predictor, int split,
                          int32_t* storage, uint32_t* folded)
      : column_(column),
        low_(storage),
        high_(storage + kStorage - Filter::kStorage),
        low_bits_(hn::Set(kInts, (1 << split) - 1)),
        folded_(folded),
        shift_(predictor.shift),
        split_(split) {
#pragma GCC unroll 16
    for (int j = 0; j < kPairs; ++j) {
      taps_[j] = pair_of(predictor.coefficients[2 * j], predictor.coefficients[2 * j + 1]);
    }
    for (ptrdiff_t row = -Filter::kHistory; row < 0; ++row) take(row);
  }

  ptrdiff_t& cursor() { return row_; }
  HWY_INLINE void turn() {
#pragma GCC unroll 4
    for (ptrdiff_t i = 0; i < kResidualTurn; ++i) {
      const ptrdiff_t row = row_ + i;
      Ints prediction = hn::ShiftRightSame(low_.sum_before(row, taps_), shift_);
      if constexpr (kSplit) {
        prediction += hn::ShiftLeftSame(high_.sum_before(row, taps_), split_ - shift_);
      }
      const Ints residual = hn::Sub(take(row), prediction);
      const Ints folded = hn::Xor(hn::Add(residual, residual), hn::BroadcastSignBit(residual));
      hn::Store(hn::BitCast(kWords, folded), kWords, folded_ + row * kLaneCount);
    }
    row_ += kResidualTurn;
  }

 private:
  HWY_INLINE Ints take(ptrdiff_t row) {
    const Ints samples = kSplit ? column_.at(row) : column_.short_at(row);
    low_.push(row, kSplit ? hn::And(samples, low_bits_) : samples);
    if constexpr (kSplit) high_.push(row, hn::ShiftRightSame(samples, split_));
    return samples;
  }

  Column column_;
  Filter low_;
  Filter high_;
  Ints taps_[kPairs];
  Ints low_bits_;
  uint32_t* folded_;
  ptrdiff_t row_ = 0;
  int shift_;
  int split_;
};

template <int kPairs, bool kSplit>
void residual_by_pairs(const SlicedChannel& channel, const Predictor& predictor, int split,
                       FoldedRow* folded) {
  using Tile = ResidualTile<kPairs, kSplit>;
  // Each kind of loop that carries the rider is kilobytes of code, so only the usual orders do.
  Md5Rider* const rider = kPairs == 6 || (kPairs == 4 && !kSplit) ? Md5Ride::rider() : nullptr;
  HWY_ALIGN int32_t storage[Tile::kStorage];
  const size_t rows = channel.slices.rows();
  for (size_t first_row = 0; first_row < rows; first_row += kResidualTile) {
    SlicedChannel rest = channel;
    rest.rows += first_row;
    const size_t turns =
        hwy::DivCeil(std::min<size_t>(rows - first_row, kResidualTile), kResidualTurn);
    for (size_t lane = 0; lane < kLaneCount; lane += kIntStep) {
      Tile tile(Column(rest, lane), predictor, split, storage, &folded[first_row][lane]);
      work_with_rider<kSplit ? 4 : 8>(tile, turns, rider);
    }
  }
}

template <bool kSplit>
auto* residual_for_order(int order) {
  return order <= 4    ? residual_by_pairs<2, kSplit>
         : order <= 8  ? residual_by_pairs<4, kSplit>
         : order <= 12 ? residual_by_pairs<6, kSplit>
         : order <= 16 ? residual_by_pairs<8, kSplit>
         : order <= 24 ? residual_by_pairs<12, kSplit>
                       : residual_by_pairs<16, kSplit>;
}

bool residual(const SlicedChannel& channel, const Predictor& predictor, FoldedRow* folded) {
  int64_t gain = 0;
  for (const int32_t coefficient : predictor.coefficients) gain += std::abs(coefficient);
  const int64_t peak = int64_t{1} << (channel.width - 1);
  if (channel.width <= 16 && (gain + 1) * peak <= INT32_MAX) {
    residual_for_order<false>(predictor.order)(channel, predictor, 0, folded);
    return true;
  }
  const int split = std::max(predictor.shift, channel.width - 16);
  const bool residuals_fit = peak + (gain * peak >> predictor.shift) < INT32_MAX;
  if (split < 16 && gain << split <= INT32_MAX && residuals_fit) {
    residual_for_order<true>(predictor.order)(channel, predictor, split, folded);
    return true;
  }
  return lpc_kernels<Tier::kScalar>().residual(channel, predictor, folded);
}

}  // namespace
MOCHI_VECTOR_END

template <>
LpcKernels lpc_kernels<kThisTier>() {
  return {residual};
}

}  // namespace mochi::kernels
