#include <algorithm>
#include <bit>
#include <cstring>

#include "kernels/checksum/md5_rider_vector.h"
#include "kernels/rice/rice.h"
#include "kernels/rice/word_writer.h"
#include "kernels/vector.h"

namespace mochi::kernels {

MOCHI_VECTOR_BEGIN
namespace {

void partition_sums(std::span<const FoldedRow> folded, size_t rows, int shift, float* sums) {
  constexpr size_t kColumns = kLaneCount / kIntStep;
  Words used_bits[kColumns];
  for (Words& bits : used_bits) bits = hn::Zero(kWords);
  float* to = sums;
  for (size_t first = 0; first < folded.size(); first += rows) {
    Words totals[kColumns];
    for (Words& total : totals) total = hn::Zero(kWords);
#pragma GCC unroll 4
    for (const FoldedRow& row : folded.subspan(first, rows)) {
#pragma GCC unroll 4
      for (size_t i = 0; i < kColumns; ++i) {
        const Words quotients = hn::ShiftRightSame(hn::Load(kWords, &row[i * kIntStep]), shift);
        totals[i] += quotients;
        used_bits[i] |= quotients;
      }
    }
#pragma GCC unroll 4
    for (size_t i = 0; i < kColumns; ++i, to += kIntStep) {
      hn::StoreU(hn::ConvertTo(kFloats, hn::BitCast(kInts, totals[i])), kFloats, to);
    }
  }
#pragma GCC unroll 4
  for (size_t i = 1; i < kColumns; ++i) used_bits[0] |= used_bits[i];
  const int spare_bits = static_cast<int>(std::bit_width(rows - 1));
  const Words excess = hn::ShiftRightSame(used_bits[0], 31 - spare_bits);
  if (!hn::AllTrue(kWords, hn::Eq(excess, hn::Zero(kWords)))) {  // A sum may have overflowed.
    rice_kernels<Tier::kScalar>().partition_sums(folded, rows, shift, sums);
  }
}

void estimate(std::span<const float> sums, const float* counts, int highest, int32_t* parameters,
              float* bits) {
  const hn::ScalableTag<int32_t> ints;
  const auto bias = hn::Set(ints, 127);
  const Floats half = hn::Set(kFloats, 0.5f);
  for (size_t i = 0; i < sums.size(); i += kIntStep) {
    const Floats count = hn::LoadU(kFloats, counts + i);
    const Floats centred = hn::MulAdd(count, half, hn::LoadU(kFloats, &sums[i]));
    const Floats ratio = hn::Div(centred, hn::Mul(count, hn::Set(kFloats, kLeastMeanQuotient)));
    // A float's exponent is floor(log2), and one built from an exponent is a power of two.
    const auto exponent = hn::Sub(hn::ShiftRight<23>(hn::BitCast(ints, ratio)), bias);
    const auto parameter = hn::Clamp(exponent, hn::Zero(ints), hn::Set(ints, highest));
    const Floats scale = hn::BitCast(kFloats, hn::ShiftLeft<23>(hn::Sub(bias, parameter)));
    const Floats fixed = hn::Mul(count, hn::Add(hn::ConvertTo(kFloats, parameter), half));
    hn::StoreU(parameter, ints, parameters + i);
    hn::StoreU(hn::MulAdd(centred, scale, fixed), kFloats, bits + i);
  }
}

/// A string of bits in each lane, aligned to the right. Its leading zeros may reach beyond the
/// lane.
struct Strings {
  Words bits;
  Words widths;
};

/// The widths must add up to 32 at most.
HWY_INLINE Strings join(const Strings& first, const Strings& second) {
  return {hn::Or(hn::Shl(first.bits, second.widths), second.bits), first.widths + second.widths};
}

template <uint32_t kLimit>
HWY_INLINE bool all_within(Words numbers) {
  return hn::AllFalse(
      kInts, hn::Gt(hn::BitCast(kInts, numbers), hn::BitCast(kInts, constant<kLimit>(kWords))));
}

/// A word for each lane of a column, and where it goes.
struct ReadyWords {
  HWY_INLINE void copy() {
    asm("" : "+m"(*this));  // Loads are quicker than extracting lanes.
    uint8_t* const to = bytes;
#pragma GCC unroll 16
    for (size_t i = 0; i < kIntStep; ++i) std::memcpy(to + offsets[i], &words[i % 2][i / 2], 8);
  }

  HWY_ALIGN uint32_t offsets[kIntStep];
  HWY_ALIGN uint64_t words[2][kIntStep / 2];  ///< Of the even lanes, and of the odd ones.
  uint8_t* bytes;
};

/// A WordWriter in each lane of a column. The vectors make the words that are ready to store, so
/// that all a lane has to do by itself is to copy one.
struct LaneWriters {
  /// The widths must add up to WordWriter::kWidest at most.
  HWY_INLINE void write(const Strings& first, const Strings& second) {
    ready->copy();
    const Words widths = first.widths + second.widths;
    // With nothing pending this stores old bits, which a later, wider word replaces.
    const Words unused =
        (hn::Zero(kWords) - (positions & constant<7>(kWords)) - widths) & constant<63>(kWords);
    hn::Store(hn::ShiftRight<3>(positions), kWords, ready->offsets);
    positions += widths;
#pragma GCC unroll 2
    for (size_t parity = 0; parity < 2; ++parity) {
      Longs& bits = latest[parity];
      bits = hn::Or(hn::Shl(bits, widen(first.widths, parity)), widen(first.bits, parity));
      bits = hn::Or(hn::Shl(bits, widen(second.widths, parity)), widen(second.bits, parity));
      hn::Store(to_big_endian(hn::Shl(bits, widen(unused, parity))), kLongs, ready->words[parity]);
    }
  }

  HWY_INLINE void write(const Strings& strings) {
    write(strings, {hn::Zero(kWords), hn::Zero(kWords)});
  }

  /// The even (0) or the odd (1) lanes.
  static HWY_INLINE Longs widen(Words numbers, size_t parity) {
    const Longs both = hn::BitCast(kLongs, numbers);
    return parity == 0 ? hn::And(both, constant<UINT32_MAX>(kLongs)) : hn::ShiftRight<32>(both);
  }

  static HWY_INLINE Longs to_big_endian(Longs words) {
    alignas(16) static constexpr uint8_t kReversed[16] = {7,  6,  5,  4,  3,  2,  1, 0,
                                                          15, 14, 13, 12, 11, 10, 9, 8};
    return hn::BitCast(kLongs, hn::TableLookupBytes(words, hn::LoadDup128(kBytes, kReversed)));
  }

  Longs latest[2];  ///< The last 64 bits of the even lanes, and of the odd ones.
  Words positions;  ///< In bits from `ready->bytes`.
  ReadyWords*
      ready;  ///< From the last write. They are copied during the next, when they are there.
};

/// The Rice code of each lane of a column.
struct RiceCodes {
  HWY_INLINE explicit RiceCodes(Words chosen)
      : parameters(chosen),
        stop_bits(hn::Shl(hn::Set(kWords, 1), chosen)),
        remainder_bits(stop_bits - hn::Set(kWords, 1)),
        least_widths(chosen + hn::Set(kWords, 1)) {}

  HWY_INLINE Strings of(const uint32_t* folded) const {
    const Words values = hn::Load(kWords, folded);
    return {hn::OrAnd(stop_bits, values, remainder_bits),
            hn::Shr(values, parameters) + least_widths};
  }

  Words parameters;
  Words stop_bits;
  Words remainder_bits;
  Words least_widths;
};

/// Writes one row at a time, with codes of any length.
HWY_NOINLINE void write_any_codes(LaneWriters& writers, const int32_t* parameters,
                                  const uint32_t* folded, size_t rows) {
  const RiceCodes codes(hn::BitCast(kWords, hn::Load(kInts, parameters)));
  const Words widest = hn::Set(kWords, WordWriter::kWidest);
  for (; rows > 0; --rows, folded += kLaneCount) {
    Strings strings = codes.of(folded);
    while (!all_within<WordWriter::kWidest>(strings.widths)) {
      const Words zeros = hn::Min(hn::Max(strings.widths, widest) - widest, widest);
      writers.write({hn::Zero(kWords), zeros});
      strings.widths -= zeros;
    }
    writers.write(strings);
  }
}

/// Writes kRows rows in a turn, two or four, as one word wherever they fit one.
template <size_t kRows>
struct CodeRows {
  auto& cursor() { return folded; }
  HWY_INLINE void turn() {
    if (HWY_UNLIKELY(!write_as_one_word())) {
      LaneWriters copy = writers;  // So that `writers` can stay in registers.
      write_any_codes(copy, parameters, folded, kRows);
      writers = copy;
    }
    folded += kRows * kLaneCount;
  }

  HWY_INLINE bool write_as_one_word() {
    const Strings a = codes.of(folded);
    const Strings b = codes.of(folded + kLaneCount);
    if constexpr (kRows == 2) {
      if (!all_within<WordWriter::kWidest>(a.widths + b.widths)) return false;
      writers.write(a, b);
    } else {
      const Strings c = codes.of(folded + 2 * kLaneCount);
      const Strings d = codes.of(folded + 3 * kLaneCount);
      const Words first = a.widths + b.widths;
      const Words second = c.widths + d.widths;
      // One test for both limits: 32 bits for either pair, and kWidest for all.
      const Words wider = hn::Max(first, second) + constant<WordWriter::kWidest - 32>(kWords);
      if (!all_within<WordWriter::kWidest>(hn::Max(wider, first + second))) return false;
      writers.write(join(a, b), join(c, d));
    }
    return true;
  }

  LaneWriters writers;
  RiceCodes codes;
  const int32_t* parameters;
  const uint32_t* folded;
};

template <size_t kRows>
HWY_NOINLINE void write_codes(LaneWriters& writers, const int32_t* parameters,
                              const uint32_t* folded, size_t rows, Md5Rider* rider) {
  const RiceCodes codes(hn::BitCast(kWords, hn::Load(kInts, parameters)));
  CodeRows<kRows> work = {writers, codes, parameters, folded};
  work_with_rider<8>(work, rows / kRows, rider);
  writers = work.writers;
  if (rows % kRows != 0) write_any_codes(writers, parameters, work.folded, rows % kRows);
}

/// Writes the slices of one column from `positions` on, and moves those to their ends. The
/// parameter of each slice's first partition is left out.
HWY_INLINE void write_column(const RicePartitions& partitions, size_t lane, uint8_t* scratch,
                             uint32_t* positions, Md5Rider* rider) {
  // Above this parameter, four codes too often miss a word.
  constexpr uint32_t kHighestForFour = 10;
  ReadyWords ready;  // At first, zeros for the start of `scratch`, which no slice uses.
  ready.bytes = scratch;
  hn::Store(hn::Zero(kWords), kWords, ready.offsets);
  for (uint64_t* words : ready.words) hn::Store(hn::Zero(kLongs), kLongs, words);
  LaneWriters writers = {{hn::Zero(kLongs), hn::Zero(kLongs)}, hn::Load(kWords, positions), &ready};
  const size_t rows = partitions.slices.rows() / partitions.parameters.size();
  for (size_t i = 0; i < partitions.parameters.size(); ++i) {
    const int32_t* const chosen = &partitions.parameters[i][lane];
    const Words parameters = hn::BitCast(kWords, hn::Load(kInts, chosen));
    if (i > 0) writers.write({parameters, hn::Set(kWords, partitions.parameter_bits)});
    const auto write = all_within<kHighestForFour>(parameters) ? write_codes<4> : write_codes<2>;
    write(writers, chosen, &partitions.folded[i * rows][lane], rows, rider);
  }
  ready.copy();
  hn::Store(writers.positions, kWords, positions);
}

constexpr hn::ScalableTag<uint16_t> kUnsignedShorts;

/// Copies at least `count` bits. It reads a byte before them, and both reads and spoils a vector
/// after.
HWY_INLINE void copy_bits(const uint8_t* from, size_t from_bit, size_t count, uint8_t* to,
                          uint64_t to_bit) {
  const size_t kept = to_bit % 8;
  const auto shift = static_cast<int>((from_bit - kept) % 8);
  from += (from_bit - kept) / 8;
  to += to_bit / 8;
  const uint8_t before = *to;
  for (size_t i = 0; i <= count / 8 + 1; i += kLanes<uint8_t>) {
    // In 16 bits, a shift by 8 is defined too.
    const auto high =
        hn::ShiftLeftSame(hn::BitCast(kUnsignedShorts, hn::LoadU(kBytes, from + i)), shift);
    const auto low = hn::ShiftRightSame(
        hn::BitCast(kUnsignedShorts, hn::LoadU(kBytes, from + i + 1)), 8 - shift);
    const auto from_high = hn::Set(kBytes, static_cast<uint8_t>(0xFF << shift));
    hn::StoreU(hn::OrAnd(hn::AndNot(from_high, hn::BitCast(kBytes, low)), from_high,
                         hn::BitCast(kBytes, high)),
               kBytes, to + i);
  }
  *to = static_cast<uint8_t>((before & 0xFF00 >> kept) | (*to & 0xFF >> kept));
}

/// Each lane writes its slice into its own part of `scratch`, and the parts are then joined.
uint64_t write_partitions(const RicePartitions& partitions, uint8_t* scratch, uint8_t* out,
                          uint64_t position) {
  Md5Rider* const rider = Md5Ride::rider();
  constexpr size_t kLead = 64;  // Unused bits before each slice.
  const size_t slice_bits = 8 * partitions.slice_bytes();
  PerLane<uint32_t> ends;
  for (size_t lane = 0; lane < kLaneCount; ++lane) {
    ends[lane] = static_cast<uint32_t>(lane * slice_bits + kLead);
  }
  for (size_t lane = 0; lane < kLaneCount; lane += kIntStep) {
    write_column(partitions, lane, scratch, &ends[lane], rider);
  }
  // Copying as much for every slice is quicker than mispredicting where each ends.
  size_t longest = 0;
  for (size_t lane = 0; lane < kLaneCount; ++lane) {
    longest = std::max(longest, ends[lane] - lane * slice_bits);
  }
  const Slices slices = partitions.slices;
  for (size_t lane = 0; lane < kLaneCount; ++lane) {
    const auto parameter = static_cast<size_t>(partitions.parameters[0][lane]);
    if (partitions.starts_partition(lane)) {
      WordWriter writer(out, position);
      writer.write(parameter, partitions.parameter_bits);
      position += partitions.parameter_bits;
    }
    // The zeros in place of the warm-up, and after a short slice, were coded with the rest.
    const size_t start = slices.start(lane);
    const size_t warm_up = std::clamp(partitions.warm_up, start, slices.start(lane + 1)) - start;
    const size_t first = lane * slice_bits + kLead + warm_up * (parameter + 1);
    const size_t end = ends[lane] - (slices.rows() - slices.length(lane)) * (parameter + 1);
    copy_bits(scratch, first, longest, out, position);
    position += end - first;
  }
  out[position / 8] &= static_cast<uint8_t>(0xFF00 >> position % 8);
  return position;
}

}  // namespace
MOCHI_VECTOR_END

template <>
RiceKernels rice_kernels<kThisTier>() {
  return {partition_sums, estimate, write_partitions};
}

}  // namespace mochi::kernels
