#include <algorithm>

#include "kernels/checksum/md5_rider_vector.h"
#include "kernels/lanes/lanes.h"
#include "kernels/lanes/lanes_interleaved.h"
#include "kernels/transpose_vector.h"
#include "kernels/vector.h"

namespace mochi::kernels {

MOCHI_VECTOR_BEGIN
namespace {

constexpr size_t kParts = kLaneCount / kIntStep;  // Vectors in a row.

/// Reading codes and restoring samples each hash half of a 16-bit row's 32 bytes.
constexpr size_t kRowsPerMd5Block = 4;

#if HWY_MAX_BYTES == 16
constexpr auto read_rice = read_rice_interleaved;
#else
/// For a word with no one among the bits that this can see, the result is 32 or more.
HWY_INLINE Words leading_zeros(Words words) {
#if HWY_TARGET == HWY_AVX3
  return Words{_mm512_lzcnt_epi32(words.raw)};
#else
  // The top 24 bits convert to float exactly, and its exponent tells the highest one.
  const auto top = hn::BitCast(kInts, hn::ShiftRight<8>(words));
  const Words exponent =
      hn::ShiftRight<23>(hn::BitCast(kWords, hn::ConvertTo(hn::ScalableTag<float>(), top)));
  return hn::Sub(hn::Set(kWords, 127 + 23), exponent);
#endif
}

/// The next 128 bits of each lane's stream, of which at least kWindowBits are real.
struct Window {
  Words words[4];

  HWY_INLINE void consume(Words bits, Words complement) {
    for (size_t i = 0; i < 3; ++i) {
      words[i] = hn::Or(hn::Shl(words[i], bits), hn::Shr(words[i + 1], complement));
    }
    words[3] = hn::Shl(words[3], bits);
  }
};
constexpr uint32_t kWindowBits = 121;

/// 16 bytes from every fourth lane's stream. Plain loads beat gathers, on some CPUs by far.
template <class D>
HWY_INLINE hn::Vec<D> load_streams(D d, const uint8_t* bytes, const uint32_t* offsets) {
  if constexpr (hn::MaxLanes(D()) == 16) {
    return hn::LoadU(d, bytes + *offsets);
  } else {
    const hn::Half<D> half;
    return hn::Combine(d, load_streams(half, bytes, offsets + hn::MaxLanes(half) / 4),
                       load_streams(half, bytes, offsets));
  }
}

HWY_INLINE Window load_window(const uint8_t* bytes, Words position) {
  alignas(16) static constexpr uint8_t kSwap[16] = {3,  2,  1, 0, 7,  6,  5,  4,
                                                    11, 10, 9, 8, 15, 14, 13, 12};
  const hn::ScalableTag<uint8_t> all_bytes;
  const hn::ScalableTag<uint64_t> pairs;
  HWY_ALIGN uint32_t offsets[kIntStep];
  hn::Store(hn::ShiftRight<3>(position), kWords, offsets);
  asm("" : "+m"(offsets));  // Loading them back is faster than extracting them one by one.
  Words streams[4];
  for (size_t i = 0; i < 4; ++i) {
    streams[i] =
        hn::BitCast(kWords, hn::TableLookupBytes(load_streams(all_bytes, bytes, offsets + i),
                                                 hn::LoadDup128(all_bytes, kSwap)));
  }
  const auto low01 = hn::BitCast(pairs, hn::InterleaveLower(kWords, streams[0], streams[1]));
  const auto low23 = hn::BitCast(pairs, hn::InterleaveLower(kWords, streams[2], streams[3]));
  const auto high01 = hn::BitCast(pairs, hn::InterleaveUpper(kWords, streams[0], streams[1]));
  const auto high23 = hn::BitCast(pairs, hn::InterleaveUpper(kWords, streams[2], streams[3]));
  Window window = {{hn::BitCast(kWords, hn::InterleaveLower(pairs, low01, low23)),
                    hn::BitCast(kWords, hn::InterleaveUpper(pairs, low01, low23)),
                    hn::BitCast(kWords, hn::InterleaveLower(pairs, high01, high23)),
                    hn::BitCast(kWords, hn::InterleaveUpper(pairs, high01, high23))}};
  const Words skipped = hn::And(position, hn::Set(kWords, 7));
  window.consume(skipped, hn::Sub(hn::Set(kWords, 32), skipped));
  return window;
}

/// One vector of lanes, between two loads of its window.
struct RiceCursor {
  Window window;
  Words used;
  Words complements;  // The OR of 32 - width over all codes: negative if any was wider than a word.

  HWY_INLINE Ints read(Words parameter) {
    const Words one = hn::Set(kWords, 1);
    const Words zeros = leading_zeros(window.words[0]);
    const Words width = hn::Add(zeros, optimization_barrier(hn::Add(parameter, one)));
    const Words complement =
        hn::Sub(optimization_barrier(hn::Sub(hn::Set(kWords, 31), parameter)), zeros);
    // The code's own bits are the stop bit, worth one quotient, and the remainder.
    const Words folded =
        hn::Add(hn::Shl(hn::Sub(zeros, one), parameter), hn::Shr(window.words[0], complement));
    window.consume(width, complement);
    used = hn::Add(used, width);
    complements = hn::Or(complements, complement);
    const Ints sign = hn::Neg(hn::BitCast(kInts, hn::And(folded, one)));
    return hn::Xor(hn::BitCast(kInts, hn::ShiftRight<1>(folded)), sign);
  }

  /// Negative in the lanes whose codes did not fit.
  HWY_INLINE Ints misread() const {
    return hn::BitCast(kInts, hn::Or(complements, hn::Sub(hn::Set(kWords, kWindowBits), used)));
  }
};

HWY_NOINLINE void reread(RiceLanes& lanes, size_t first, Words starts, Ints misread,
                         std::span<Row> rows) {
  HWY_ALIGN uint32_t start[kIntStep];
  hn::Store(starts, kWords, start);
  uint64_t which = 0;
  hn::StoreMaskBits(kInts, hn::Lt(misread, hn::Zero(kInts)), reinterpret_cast<uint8_t*>(&which));
  for (; which != 0; which &= which - 1) {
    const size_t lane = hwy::Num0BitsBelowLS1Bit_Nonzero64(which);
    lanes.position[first + lane] = start[lane];
    read_rice_lane(lanes, first + lane, rows);
  }
}

/// All the lanes, between two loads of their windows.
struct RiceRows {
  Row*& cursor() { return row; }
  HWY_INLINE void turn() {
#pragma GCC unroll 4
    for (size_t part = 0; part < kParts; ++part) {
      const Words parameter = hn::Load(kWords, parameters + part * kIntStep);
      hn::Store(cursors[part].read(parameter), kInts, &(*row)[part * kIntStep]);
    }
    ++row;
  }

  RiceCursor cursors[kParts];
  const uint32_t* parameters;
  Row* row;
};

void read_rice(RiceLanes& lanes, std::span<Row> rows) {
  Md5Rider* const rider = Md5Ride::rider();
  Words position[kParts];
  Words highest = hn::Zero(kWords);
  for (size_t part = 0; part < kParts; ++part) {
    position[part] = hn::Load(kWords, &lanes.position[part * kIntStep]);
    highest = hn::Max(highest, hn::Load(kWords, &lanes.parameter[part * kIntStep]));
  }
  // A code takes up to 3 bits more than its parameter on average. Leave a margin for bad luck.
  const size_t per_window = (kWindowBits - 9) / (hn::GetLane(hn::MaxOfLanes(kWords, highest)) + 3);
  const uint8_t* const bytes = lanes.bytes;
  const Words end = hn::Set(kWords, lanes.end);

  while (!rows.empty()) {
    const std::span<Row> group = rows.first(std::min(per_window, rows.size()));
    rows = rows.subspan(group.size());
    // Without the braces, g++ makes a constructor that lacks the tier's instructions.
    RiceRows reading{};
    reading.parameters = lanes.parameter.data();
    reading.row = group.data();
    auto& cursors = reading.cursors;
#pragma GCC unroll 4
    for (size_t part = 0; part < kParts; ++part) {
      cursors[part] = {load_window(bytes, position[part]), hn::Zero(kWords), hn::Zero(kWords)};
    }
    work_with_rider<kRowsPerMd5Block>(reading, group.size(), rider);
#pragma GCC unroll 4
    for (size_t part = 0; part < kParts; ++part) {
      const Words start = position[part];
      position[part] = hn::Min(hn::Add(start, cursors[part].used), end);
      hn::Store(position[part], kWords, &lanes.position[part * kIntStep]);
      const Ints misread = cursors[part].misread();
      if (HWY_UNLIKELY(!hn::AllFalse(kInts, hn::Lt(misread, hn::Zero(kInts))))) {
        reread(lanes, part * kIntStep, start, misread, group);
        position[part] = hn::Load(kWords, &lanes.position[part * kIntStep]);
      }
    }
  }
}
#endif

/// The newest two samples stay in registers and are added last, as the next sample waits for them.
template <int kTaps>
class NarrowRestore {
 public:
  static void run(const PredictorLanes& lanes, std::span<Row> rows) {
    Md5Rider* const rider = Md5Ride::rider();
    NarrowRestore restoring(lanes, rows.data());
    work_with_rider<kRowsPerMd5Block>(restoring, rows.size(), rider);
  }

  Row*& cursor() { return row_; }
  HWY_INLINE void turn() {
#pragma GCC unroll 4
    for (size_t part = 0; part < kParts; ++part) {
      const size_t at = part * kIntStep;
      const Ints shift = hn::Load(kInts, &lanes_.shift[at]);
      Ints sum = hn::Shl(hn::Load(kInts, &row_[0][at]), shift);
#pragma GCC unroll 32
      for (int j = kTaps - 1; j >= 0; --j) {
        const Ints past = j == 0   ? newest_[part]
                          : j == 1 ? second_[part]
                                   : hn::Load(kInts, &row_[-1 - j][at]);
        sum = optimization_barrier(
            hn::Add(sum, hn::Mul(past, hn::Load(kInts, &lanes_.coefficients[j][at]))));
      }
      second_[part] = newest_[part];
      newest_[part] = hn::Shr(sum, shift);
      hn::Store(newest_[part], kInts, &row_[0][at]);
    }
    ++row_;
  }

 private:
  HWY_INLINE NarrowRestore(const PredictorLanes& lanes, Row* first) : lanes_(lanes), row_(first) {
#pragma GCC unroll 4
    for (size_t part = 0; part < kParts; ++part) {
      newest_[part] = hn::Load(kInts, &first[-1][part * kIntStep]);
      second_[part] = hn::Load(kInts, &first[-2][part * kIntStep]);
    }
  }

  const PredictorLanes& lanes_;
  Row* row_;
  Ints newest_[kParts];
  Ints second_[kParts];
};

/// Doubles hold these sums exactly, and multiply faster than 64-bit integers. It takes two vectors
/// of lanes at a time.
template <int kTaps>
class WideRestore {
 public:
  static void run(const PredictorLanes& lanes, std::span<Row> rows) {
    Md5Rider* const rider = Md5Ride::rider();
    for (size_t lane = 0; lane < kLaneCount; lane += 2 * kWidth) {
      Pair coefficients[kTaps];
      Pair samples[kTaps + kMaxRestoredRows];
      WideRestore restoring(lanes, rows.data(), lane, coefficients, samples);
      // A row of 24-bit samples has half as much again to hash, and takes longer to restore.
      work_with_rider<kRowsPerMd5Block * kLaneCount / (4 * kWidth)>(restoring, rows.size(), rider);
    }
  }

  Row*& cursor() { return row_; }
  HWY_INLINE void turn() {
#pragma GCC unroll 2
    for (size_t v = 0; v < 2; ++v) {
      int32_t* const cell = &(*row_)[lane_ + v * kWidth];
      Doubles sums[2] = {hn::PromoteTo(kDoubles, hn::LoadU(kHalf, cell)), hn::Zero(kDoubles)};
#pragma GCC unroll 32
      for (int j = kTaps - 1; j > 1; --j) {
        sums[j % 2] = hn::MulAdd(next_[-1 - j][v], coefficients_[j][v], sums[j % 2]);
      }
      const Doubles older =
          hn::MulAdd(next_[-2][v], coefficients_[1][v], hn::Add(sums[0], sums[1]));
      newest_[v] = hn::Floor(hn::MulAdd(newest_[v], coefficients_[0][v], older));
      next_[0][v] = newest_[v];
      hn::StoreU(hn::DemoteTo(kHalf, newest_[v]), kHalf, cell);
    }
    ++row_;
    ++next_;
  }

 private:
  static constexpr size_t kWidth = kLanes<double>;
  static constexpr hn::Rebind<int32_t, decltype(kDoubles)> kHalf{};
  using Pair = Doubles[2];

  /// Fills in `coefficients`, and the first kTaps of `samples`.
  HWY_INLINE WideRestore(const PredictorLanes& lanes, Row* first, size_t lane, Pair* coefficients,
                         Pair* samples)
      : row_(first), lane_(lane), coefficients_(coefficients), next_(samples + kTaps) {
#pragma GCC unroll 2
    for (size_t v = 0; v < 2; ++v, lane += kWidth) {
      const auto divisor = hn::Shl(hn::Set(kHalf, 1), hn::LoadU(kHalf, &lanes.shift[lane]));
      const Doubles scale = hn::Div(hn::Set(kDoubles, 1), hn::PromoteTo(kDoubles, divisor));
      for (int j = 0; j < kTaps; ++j) {
        const auto coefficient = hn::LoadU(kHalf, &lanes.coefficients[j][lane]);
        coefficients[j][v] = hn::Mul(scale, hn::PromoteTo(kDoubles, coefficient));
        samples[j][v] = hn::PromoteTo(kDoubles, hn::LoadU(kHalf, &first[j - kTaps][lane]));
      }
      newest_[v] = samples[kTaps - 1][v];
    }
  }

  Row* row_;
  size_t lane_;
  const Pair* coefficients_;
  Pair* next_;
  Pair newest_;
};

template <template <int> class Restore>
void restore(const PredictorLanes& lanes, std::span<Row> rows) {
  if (lanes.order <= 4) return Restore<4>::run(lanes, rows);
  if (lanes.order <= 8) return Restore<8>::run(lanes, rows);
  if (lanes.order <= 12) return Restore<12>::run(lanes, rows);
  Restore<kMaxOrder>::run(lanes, rows);
}

void scatter(std::span<const Row> rows, size_t lanes, int32_t* planes, size_t stride) {
  for (size_t lane = 0; lane < lanes; lane += kIntStep) {
    for (size_t row = 0; row < rows.size(); row += kIntStep) {
      Ints square[kIntStep];
#pragma GCC unroll 16
      for (size_t i = 0; i < kIntStep; ++i) square[i] = hn::Load(kInts, &rows[row + i][lane]);
      transpose(kInts, square);
#pragma GCC unroll 16
      for (size_t i = 0; i < kIntStep; ++i) {
        if (lane + i < lanes) hn::StoreU(square[i], kInts, planes + (lane + i) * stride + row);
      }
    }
  }
}

}  // namespace
MOCHI_VECTOR_END

template <>
LaneKernels lane_kernels<kThisTier>() {
  return {read_rice, restore<NarrowRestore>, restore<WideRestore>, scatter};
}

}  // namespace mochi::kernels
