#include <algorithm>
#include <bit>

#include "kernels/rice/rice.h"
#include "kernels/rice/word_writer.h"
#include "kernels/vector.h"

namespace mochi::kernels {

MOCHI_VECTOR_BEGIN
namespace {

/// The sums of kCount partitions, each spread over kIntStep / kCount neighbouring lanes. Adding
/// neighbours on the way up costs far less than summing each partition's lanes by itself.
template <size_t kCount>
HWY_INLINE Words spread_sums(const uint32_t* folded, size_t size, int shift, Words& used_bits) {
  if constexpr (kCount == 1) {
    Words sum = hn::Zero(kWords);
#pragma GCC unroll 2
    for (size_t i = 0; i < size; i += kIntStep) {
      const Words quotients = hn::ShiftRightSame(hn::LoadU(kWords, folded + i), shift);
      sum = hn::Add(sum, quotients);
      used_bits = hn::Or(used_bits, quotients);
    }
    return sum;
  } else {
    const Words first = spread_sums<kCount / 2>(folded, size, shift, used_bits);
    const Words second =
        spread_sums<kCount / 2>(folded + kCount / 2 * size, size, shift, used_bits);
    return hn::Add(hn::ConcatEven(kWords, second, first), hn::ConcatOdd(kWords, second, first));
  }
}

/// Sums in integers, and says whether the values were too small for those to overflow.
bool sum_small_partitions(std::span<const uint32_t> folded, size_t size, int shift, float* sums) {
  Words used_bits = hn::Zero(kWords);
  size_t at = 0;
  for (; at + kIntStep * size <= folded.size(); at += kIntStep * size, sums += kIntStep) {
    const Words whole = spread_sums<kIntStep>(&folded[at], size, shift, used_bits);
    hn::StoreU(hn::ConvertTo(kFloats, hn::BitCast(kInts, whole)), kFloats, sums);
  }
  for (; at < folded.size(); at += size) {
    const Words parts = spread_sums<1>(&folded[at], size, shift, used_bits);
    *sums++ = static_cast<float>(hn::GetLane(hn::SumOfLanes(kWords, parts)));
  }
  const int spare_bits = static_cast<int>(std::bit_width(size - 1));
  const Words excess = hn::ShiftRightSame(used_bits, 31 - spare_bits);
  return hn::AllTrue(kWords, hn::Eq(excess, hn::Zero(kWords)));
}

void partition_sums(std::span<const uint32_t> folded, size_t size, int shift, float* sums) {
  if (size % kIntStep == 0 && sum_small_partitions(folded, size, shift, sums)) return;
  rice_kernels<Tier::kScalar>().partition_sums(folded, size, shift, sums);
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

/// Bit strings, right-aligned in their lanes. Where a width exceeds 64, the bits are senseless.
struct Strings {
  Longs bits;
  Longs widths;
};

/// The codes of a vector of values, joined in pairs. Values from `count` on have no bits.
HWY_INLINE Strings code_pairs(const uint32_t* folded, size_t count, int parameter) {
  const Words one = hn::Set(kWords, 1);
  const Words stop = hn::Set(kWords, 1U << parameter);
  const Words values = hn::LoadU(kWords, folded);
  Words codes = hn::OrAnd(stop, values, hn::Sub(stop, one));
  Words widths = hn::Add(hn::Min(hn::ShiftRightSame(values, parameter), hn::Set(kWords, 64)),
                         hn::Set(kWords, parameter + 1));
  if (HWY_UNLIKELY(count < kIntStep)) {
    codes = hn::IfThenElseZero(hn::FirstN(kWords, count), codes);
    widths = hn::IfThenElseZero(hn::FirstN(kWords, count), widths);
  }
  const Longs low_half = hn::Set(kLongs, UINT32_MAX);
  const Longs second_width = hn::ShiftRight<32>(hn::BitCast(kLongs, widths));
  return {hn::Or(hn::Shl(hn::And(hn::BitCast(kLongs, codes), low_half), second_width),
                 hn::ShiftRight<32>(hn::BitCast(kLongs, codes))),
          hn::Add(hn::And(hn::BitCast(kLongs, widths), low_half), second_width)};
}

HWY_INLINE Strings join_neighbours(const Strings& first, const Strings& second) {
  const Longs later_width = hn::ConcatOdd(kLongs, second.widths, first.widths);
  return {hn::Or(hn::Shl(hn::ConcatEven(kLongs, second.bits, first.bits), later_width),
                 hn::ConcatOdd(kLongs, second.bits, first.bits)),
          hn::Add(hn::ConcatEven(kLongs, second.widths, first.widths), later_width)};
}

HWY_INLINE bool fit_words(const Strings& strings) {
  const hn::ScalableTag<int64_t> d;
  return hn::AllFalse(d, hn::Gt(hn::BitCast(d, strings.widths), hn::Set(d, WordWriter::kWidest)));
}

/// Strings wait here, so that the vector work and the serial writing each run in a tight loop.
struct Queue {
  static constexpr size_t kCapacity = 256;

  HWY_INLINE void push(const Strings& strings) {
    hn::StoreU(strings.bits, kLongs, bits + size);
    hn::StoreU(strings.widths, kLongs, widths + size);
    size += kLanes<uint64_t>;
  }
  HWY_INLINE void drain(WordWriter& writer) {
#pragma GCC unroll 4
    for (size_t i = 0; i < size; ++i) writer.write(bits[i], widths[i]);
    size = 0;
  }

  uint64_t* bits;
  uint64_t* widths;
  size_t size = 0;
};

uint64_t write_partitions(const RicePartitions& partitions, uint8_t* out, uint64_t position) {
  uint64_t storage[2][Queue::kCapacity + 2 * kIntStep];
  Queue queue = {storage[0], storage[1]};
  WordWriter writer(out, position);
  const uint32_t* const folded = partitions.folded.data();
  const size_t size = partitions.folded.size() / partitions.parameters.size();
  size_t at = partitions.skipped;
  size_t end = 0;
  for (const uint8_t parameter : partitions.parameters) {
    queue.bits[queue.size] = parameter;
    queue.widths[queue.size++] = partitions.parameter_bits;
    for (end += size; at < end;) {
      const size_t count = std::min(end - at, 2 * kIntStep);
      const Strings first = code_pairs(folded + at, count, parameter);
      const Strings second =
          code_pairs(folded + at + kIntStep, count - std::min(count, kIntStep), parameter);
      if (const Strings quads = join_neighbours(first, second); fit_words(quads)) {
        queue.push(quads);
      } else if (fit_words(first) && fit_words(second)) {
        queue.push(first);
        queue.push(second);
      } else {
        queue.drain(writer);
        for (size_t i = 0; i < count; ++i) writer.write_rice(folded[at + i], parameter);
      }
      if (queue.size >= Queue::kCapacity) queue.drain(writer);
      at += count;
    }
  }
  queue.drain(writer);
  return writer.finish();
}

}  // namespace
MOCHI_VECTOR_END

template <>
RiceKernels rice_kernels<kThisTier>() {
  return {partition_sums, estimate, write_partitions};
}

}  // namespace mochi::kernels
