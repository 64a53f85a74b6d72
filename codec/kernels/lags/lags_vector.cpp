// A tile of a column is first brought into a form that suits multiplying, pairs of 16-bit numbers
// or doubles, in the first-level cache. One loop then sums its products at up to 12 lags.
#include <algorithm>

#include "kernels/checksum/md5_rider_vector.h"
#include "kernels/lags/lags.h"
#include "kernels/lags/weigh_vector.h"
#include "kernels/slices/channel_vector.h"
#include "kernels/vector.h"

namespace mochi::kernels {

MOCHI_VECTOR_BEGIN
namespace {

/// As many sums as 16 registers hold beside their operands, and as the usual order needs.
constexpr int kMostLags = 12;
/// The most rows of a column that are summed at a time.
constexpr size_t kLagTile = 128;
/// Up to this width, each product of two differences is exact in a double. Whether a tier fuses it
/// with the addition then makes no difference.
constexpr int kWidestForDoubles = 25;

constexpr hn::Half<decltype(kInts)> kHalfInts;

/// The lower (0) or upper (1) half of the lanes.
HWY_INLINE Doubles half_as_doubles(Ints numbers, size_t half) {
  return hn::PromoteTo(
      kDoubles, half == 0 ? hn::LowerHalf(kHalfInts, numbers) : hn::UpperHalf(kHalfInts, numbers));
}

/// Where the sums of one run of one column go.
struct LagOutput {
  double* first;
  size_t stride;  ///< From one lag to the next.
  bool is_fresh;  ///< It holds nothing to add to yet.

  HWY_INLINE Doubles load(int lag, size_t half = 0) const {
    return is_fresh ? hn::Zero(kDoubles) : hn::Load(kDoubles, at(lag, half));
  }
  HWY_INLINE void store(Doubles sums, int lag, size_t half = 0) const {
    hn::Store(sums, kDoubles, at(lag, half));
  }
  HWY_INLINE void add(Doubles sums, int lag, size_t half) const {
    store(hn::Add(load(lag, half), sums), lag, half);
  }
  HWY_INLINE double* at(int lag, size_t half = 0) const {
    return first + lag * stride + half * kDoubleStep;
  }
  HWY_INLINE LagOutput from(int lag, size_t half = 0) const {
    return {at(lag, half), stride, is_fresh};
  }
};

/// Each turn multiplies one vector of `current` with kLags vectors of `past`, from the same place
/// backwards. Pairs of 16-bit numbers take two rows in a turn.
template <int kLags>
struct PairedLags {
  HWY_INLINE PairedLags(const int32_t* later, const int32_t* earlier)
      : current(later), past(earlier) {
#pragma GCC unroll 16
    for (PairSum& sum : sums) sum.clear();
  }

  size_t& cursor() { return at; }
  HWY_INLINE void turn() {
    const Ints now = hn::Load(kInts, current + at);
#pragma GCC unroll 16
    for (int lag = 0; lag < kLags; ++lag) {
      sums[lag].add(now, hn::Load(kInts, past + at - lag * kIntStep));
      sums[lag].settle();
    }
    at += 2 * kIntStep;
  }

  const int32_t* current;
  const int32_t* past;
  size_t at = 0;
  PairSum sums[kLags];
};

template <int kLags>
struct DoubleLags {
  HWY_INLINE DoubleLags(const double* later, const double* earlier, LagOutput out)
      : current(later), past(earlier) {
#pragma GCC unroll 16
    for (int lag = 0; lag < kLags; ++lag) sums[lag] = out.load(lag);
  }

  size_t& cursor() { return at; }
  HWY_INLINE void turn() {
    const Doubles now = hn::Load(kDoubles, current + at);
#pragma GCC unroll 16
    for (int lag = 0; lag < kLags; ++lag) {
      const Doubles earlier = hn::Load(kDoubles, past + at - lag * kDoubleStep);
      sums[lag] = optimization_barrier(hn::MulAdd(now, earlier, sums[lag]));
    }
    at += kDoubleStep;
  }

  const double* current;
  const double* past;
  size_t at = 0;
  Doubles sums[kLags];
};

template <int kLags>
HWY_NOINLINE void add_lags(const int32_t* current, const int32_t* past, size_t rows, LagOutput out,
                           Md5Rider* rider) {
  PairedLags<kLags> work(current, past);
  work_with_rider<16>(work, rows / 2, kLags == kMostLags ? rider : nullptr);
#pragma GCC unroll 16
  for (int lag = 0; lag < kLags; ++lag) {
    const Ints sums = work.sums[lag].total();
    out.add(half_as_doubles(sums, 0), lag, 0);
    out.add(half_as_doubles(sums, 1), lag, 1);
  }
}

template <int kLags>
HWY_NOINLINE void add_lags(const double* current, const double* past, size_t rows, LagOutput out,
                           Md5Rider* rider) {
  DoubleLags<kLags> work(current, past, out);
  work_with_rider<32>(work, rows, kLags == kMostLags ? rider : nullptr);
#pragma GCC unroll 16
  for (int lag = 0; lag < kLags; ++lag) out.store(work.sums[lag], lag);
}

/// Adds the products of `rows` rows of `current` with those of `past`, for any number of lags.
template <class T>
HWY_INLINE void add_all_lags(const T* current, const T* past, size_t rows, int lags, LagOutput out,
                             Md5Rider* rider) {
  for (int lag = 0; lag < lags; lag += kMostLags, past -= kMostLags * kLanes<T>) {
    if (lags - lag >= kMostLags) {
      add_lags<kMostLags>(current, past, rows, out.from(lag), rider);
    } else if (lags - lag > kLagGroup) {
      add_lags<2 * kLagGroup>(current, past, rows, out.from(lag), rider);
    } else {
      add_lags<kLagGroup>(current, past, rows, out.from(lag), rider);
    }
  }
}

/// Turns the rows of a 16-bit column into pairs of differences, two rows in a turn. On the way it
/// sums the squares of the samples, and watches the size of the differences.
class DifferencePairs {
 public:
  /// Starts with an even number of rows of history. The pairs of row 0 go to `pairs`.
  HWY_INLINE DifferencePairs(const Column& column, ptrdiff_t history, int32_t* pairs)
      : column_(column), pairs_(pairs), row_(-history) {
    last_ = column.short_at(row_);
    last_pairs_ = pair_of(last_, last_);
    energy_ = peak_energy_ = wrapped_squares_ = coarse_squares_ = hn::Zero(kWords);
    while (row_ < 0) turn();
    wrapped_squares_ = coarse_squares_ = hn::Zero(kWords);
  }

  ptrdiff_t& cursor() { return row_; }
  HWY_INLINE void turn() {
    const Ints even = column_.short_at(row_);
    const Ints even_pairs = pair_of(even, last_);
    store_difference(row_, even_pairs, last_pairs_);
    last_ = column_.short_at(row_ + 1);
    last_pairs_ = pair_of(last_, even);
    const Words energy = squares_of(store_difference(row_ + 1, last_pairs_, even_pairs));
    energy_ = optimization_barrier(energy_ + hn::ShiftRight<kCoarse>(energy));
    peak_energy_ = optimization_barrier(hn::Max(peak_energy_, energy));
    const Words squares = squares_of(last_pairs_);
    wrapped_squares_ = optimization_barrier(wrapped_squares_ + squares);
    coarse_squares_ = optimization_barrier(coarse_squares_ + hn::ShiftRight<kCoarse>(squares));
    row_ += 2;
  }

  /// Whether no difference was cut off at 16 bits, and no sum of their products can pass 31: by the
  /// Cauchy-Schwarz inequality, none exceeds the sum of their squares.
  HWY_INLINE bool sums_fit() const {
    const Words rounded_up = energy_ + hn::Set(kWords, kLagTile);
    return hn::AllTrue(kWords, hn::And(peak_energy_ < hn::Set(kWords, INT16_MAX * INT16_MAX),
                                       rounded_up < hn::Set(kWords, 1U << (31 - kCoarse))));
  }

  /// The squares of the samples need 38 bits. The coarse sum has the high ones, and the sum that
  /// wraps has the low ones.
  HWY_INLINE Doubles sample_squares(size_t half) const {
    const Ints high = hn::BitCast(kInts, hn::ShiftRight<16 - kCoarse>(coarse_squares_));
    const Ints low = hn::BitCast(kInts, wrapped_squares_) - hn::ShiftLeft<16>(high);
    return hn::MulAdd(half_as_doubles(high, half), hn::Set(kDoubles, 0x1p16),
                      half_as_doubles(low, half));
  }

 private:
  static constexpr int kCoarse = 8;  // A sum whose terms lack so many low bits cannot wrap.

  static HWY_INLINE Words squares_of(Ints pairs) {
    return hn::BitCast(kWords, multiply_pairs(pairs, pairs));
  }

  HWY_INLINE Ints store_difference(ptrdiff_t row, Ints pairs, Ints pairs_before) {
    const Ints differences = hn::BitCast(
        kInts, hn::SaturatedSub(hn::BitCast(kShorts, pairs), hn::BitCast(kShorts, pairs_before)));
    hn::Store(differences, kInts, pairs_ + row * ptrdiff_t{kIntStep});
    return differences;
  }

  Column column_;
  Ints last_;
  Ints last_pairs_;
  Words energy_;       // The coarse sum of the squares of the differences,
  Words peak_energy_;  // and the largest of its terms.
  Words wrapped_squares_;
  Words coarse_squares_;
  int32_t* pairs_;
  ptrdiff_t row_;
};

/// Sums a tile in integers. Fails, and adds nothing, if its differences are too large for that.
HWY_NOINLINE bool add_short_tile(const SlicedChannel& channel, size_t lane, size_t rows, int lags,
                                 LagOutput out, Md5Rider* rider) {
  HWY_ALIGN int32_t storage[(kMaxOrder + kLagTile) * kIntStep];
  int32_t* const pairs = storage + kMaxOrder * kIntStep;
  DifferencePairs differences(Column(channel, lane), lags, pairs);
  work_with_rider<16>(differences, rows / 2, rider);
  if (!differences.sums_fit()) return false;
  out.add(differences.sample_squares(0), 0, 0);
  out.add(differences.sample_squares(1), 0, 1);
  add_all_lags(pairs + kIntStep, pairs + kIntStep, rows, lags, out.from(1), rider);
  return true;
}

/// A tile of one column in doubles, which take two vectors for each row.
struct DoubleTile {
  HWY_INLINE double* half(size_t index) { return &storage[index][kMaxOrder * kDoubleStep]; }
  HWY_INLINE void store(ptrdiff_t row, Ints numbers) {
    hn::Store(half_as_doubles(numbers, 0), kDoubles, half(0) + row * ptrdiff_t{kDoubleStep});
    hn::Store(half_as_doubles(numbers, 1), kDoubles, half(1) + row * ptrdiff_t{kDoubleStep});
  }

  HWY_ALIGN double storage[2][(kMaxOrder + kLagTile) * kDoubleStep];
};

/// Fills a tile with the differences of a column, a row in each turn, and sums the samples'
/// squares.
struct WideDifferences {
  HWY_INLINE WideDifferences(const Column& samples, int history, DoubleTile& to, LagOutput out)
      : column(samples), tile(to) {
    for (row = 1 - history; row < 0; ++row) tile.store(row, column.at(row) - column.at(row - 1));
#pragma GCC unroll 2
    for (size_t half = 0; half < 2; ++half) {
      last[half] = half_as_doubles(column.at(-1), half);
      squares[half] = out.load(0, half);
    }
  }

  ptrdiff_t& cursor() { return row; }
  HWY_INLINE void turn() {
    const Ints samples = column.at(row);
#pragma GCC unroll 2
    for (size_t half = 0; half < 2; ++half) {
      const Doubles some = half_as_doubles(samples, half);
      hn::Store(hn::Sub(some, last[half]), kDoubles,
                tile.half(half) + row * ptrdiff_t{kDoubleStep});
      squares[half] = optimization_barrier(hn::MulAdd(some, some, squares[half]));
      last[half] = some;
    }
    ++row;
  }

  Column column;
  Doubles last[2];
  Doubles squares[2];
  DoubleTile& tile;
  ptrdiff_t row;
};

HWY_NOINLINE void add_wide_tile(const SlicedChannel& channel, size_t lane, size_t rows, int lags,
                                LagOutput out, Md5Rider* rider) {
  DoubleTile differences;
  WideDifferences work(Column(channel, lane), lags, differences, out);
  work_with_rider<32>(work, rows, rider);
  out.store(work.squares[0], 0, 0);
  out.store(work.squares[1], 0, 1);
  for (size_t half = 0; half < 2; ++half) {
    add_all_lags(differences.half(half), differences.half(half), rows, lags, out.from(1, half),
                 rider);
  }
}

void lag_sums(const SlicedChannel& channel, Runs runs, int lags, DoubleRow* sums) {
  if (channel.width > kWidestForDoubles) {
    return lag_kernels<Tier::kScalar>().lag_sums(channel, runs, lags, sums);
  }
  Md5Rider* const rider = Md5Ride::rider();
  // Loud audio takes ever shorter tiles of integers, until doubles are quicker.
  constexpr size_t kShortestTile = 16;
  size_t short_tile = channel.width <= 16 ? kLagTile : 0;
  for (size_t run = 0; run < runs.count; ++run) {
    for (size_t lane = 0; lane < kLaneCount; lane += kIntStep) {
      for (size_t done = 0; done < runs.rows;) {
        SlicedChannel rest = channel;
        rest.rows += run * runs.rows + done;
        const LagOutput out = {&sums[run][lane], runs.count * kLaneCount, done == 0};
        const bool is_short = short_tile >= kShortestTile;
        const size_t rows = std::min(runs.rows - done, is_short ? short_tile : kLagTile);
        if (!is_short) {
          add_wide_tile(rest, lane, rows, lags, out, rider);
          if (channel.width <= 16) short_tile = 2 * kShortestTile;
        } else if (!add_short_tile(rest, lane, rows, lags, out, rider)) {
          short_tile = rows / 4 * 2;
          continue;
        }
        done += rows;
      }
    }
  }
}

void edge_samples(const SlicedChannel& channel, Runs runs, int lags, DoubleRow* samples) {
  for (size_t lane = 0; lane < kLaneCount; lane += kIntStep) {
    const Column column(channel, lane);
    for (size_t edge = 0; edge <= runs.count; ++edge) {
      const auto last_row = static_cast<ptrdiff_t>(edge * runs.rows) - 1;
      for (int lag = 0; lag < lags; ++lag) {
        const Ints numbers = column.at(last_row - lag);
        double* const to = &samples[lag * (runs.count + 1) + edge][lane];
        hn::Store(half_as_doubles(numbers, 0), kDoubles, to);
        hn::Store(half_as_doubles(numbers, 1), kDoubles, to + kDoubleStep);
      }
    }
  }
}

/// The slopes of one vector of residuals.
HWY_INLINE Floats rice_slopes(const uint32_t* folded, const int32_t* parameters) {
  // A float that is built from an exponent is a power of two.
  const Floats per_step = hn::BitCast(
      kFloats, hn::ShiftLeft<23>(hn::Sub(hn::Set(kInts, 127), hn::Load(kInts, parameters))));
  const Words words = hn::Load(kWords, folded);
  const Ints residuals =
      hn::Xor(hn::BitCast(kInts, hn::ShiftRight<1>(words)),
              hn::BroadcastSignBit(hn::BitCast(kInts, hn::ShiftLeft<31>(words))));
  const Floats ramp =
      hn::ConvertTo(kFloats, residuals) * (per_step * hn::Set(kFloats, 1 / kSlopeRamp));
  return hn::Clamp(ramp, hn::Set(kFloats, -1), hn::Set(kFloats, 1)) * (per_step + per_step);
}

void slopes(const SlicedChannel& channel, const FoldedRow* folded, std::span<const Row> parameters,
            int lags, DoubleRow* sums) {
  if (channel.width > kWidestForDoubles) {
    return lag_kernels<Tier::kScalar>().slopes(channel, folded, parameters, lags, sums);
  }
  Md5Rider* const rider = Md5Ride::rider();
  const hn::Half<decltype(kFloats)> half_floats;
  const size_t all_rows = channel.slices.rows();
  const size_t partition_rows = all_rows / parameters.size();
  DoubleTile samples;
  DoubleTile factors;
  for (size_t first = 0; first < all_rows; first += kLagTile) {
    const size_t rows = std::min(all_rows - first, kLagTile);
    SlicedChannel rest = channel;
    rest.rows += first;
    for (size_t lane = 0; lane < kLaneCount; lane += kIntStep) {
      const Column column(rest, lane);
      for (ptrdiff_t row = -lags; row < static_cast<ptrdiff_t>(rows); ++row) {
        samples.store(row, column.at(row));
      }
      for (size_t row = 0, partition = first / partition_rows; row < rows; ++partition) {
        for (const size_t end = std::min(rows, (partition + 1) * partition_rows - first); row < end;
             ++row) {
          const Floats some = rice_slopes(&folded[first + row][lane], &parameters[partition][lane]);
          hn::Store(hn::PromoteTo(kDoubles, hn::LowerHalf(half_floats, some)), kDoubles,
                    factors.half(0) + row * kDoubleStep);
          hn::Store(hn::PromoteTo(kDoubles, hn::UpperHalf(half_floats, some)), kDoubles,
                    factors.half(1) + row * kDoubleStep);
        }
      }
      const LagOutput out = {&sums[0][lane], kLaneCount, first == 0};
      for (size_t half = 0; half < 2; ++half) {
        add_all_lags(factors.half(half), samples.half(half) - kDoubleStep, rows, lags,
                     out.from(0, half), rider);
      }
    }
  }
}

}  // namespace
MOCHI_VECTOR_END

template <>
LagKernels lag_kernels<kThisTier>() {
  return {lag_sums, edge_samples, weigh, weigh_pairs, slopes};
}

}  // namespace mochi::kernels
