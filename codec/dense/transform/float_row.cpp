#include "dense/transform/float_row.h"

#include <algorithm>
#include <bit>
#include <utility>
#include <vector>

#include "dense/transform/float_scale.h"
#include "mochi/codes/signed.h"

namespace mochi::dense {
namespace {

/// Leaves the filters room for their gain; see Filter::is_exact_for.
constexpr int kWidestFixedPoint = 28;

/// A 0 in the row stands either for +0 or for a literal: a float that the map cannot give. This
/// writes each literal in full, after a count of the +0 samples before it.
void write_literals(BitWriter& out, std::span<const uint64_t> samples, std::span<const int32_t> row,
                    FloatLayout layout, int wasted_bits) {
  uint32_t zeros = 0;
  uint32_t last_exponent = 0;
  for (size_t i = 0; i < row.size(); ++i) {
    if (row[i] != 0) continue;
    if (samples[i] == 0) {
      ++zeros;
      continue;
    }
    const uint32_t exponent = layout.exponent(samples[i]);
    const uint64_t mantissa = layout.mantissa(samples[i]);
    write_count(out, std::exchange(zeros, 0), 0);
    write_flag(out, layout.sign(samples[i]));
    write_count(out, codes::fold(static_cast<int32_t>(exponent - last_exponent)), 0);
    last_exponent = exponent;
    if (exponent == 0) write_flag(out, mantissa != 0);  // Rounding leaves many a -0.
    if (exponent != 0 || mantissa != 0) {
      out.write(mantissa >> wasted_bits, layout.mantissa_bits - wasted_bits);
    }
  }
  write_count(out, zeros, 0);
}

void read_literals(BitReader& in, std::span<const int32_t> row, FloatLayout layout, int wasted_bits,
                   std::span<uint64_t> samples) {
  uint32_t zeros = read_count(in, 0, UINT32_MAX);
  uint32_t exponent = 0;
  for (size_t i = 0; i < row.size(); ++i) {
    if (row[i] != 0) continue;
    if (zeros > 0) {
      --zeros;
      samples[i] = 0;
      continue;
    }
    const bool negative = read_flag(in);
    exponent += codes::unfold(read_count(in, 0, UINT32_MAX));
    if (exponent > layout.special_exponent()) reject("a float's exponent is out of range");
    const int width = exponent != 0 || read_flag(in) ? layout.mantissa_bits - wasted_bits : 0;
    samples[i] = layout.compose(negative, exponent, in.read(width) << wasted_bits);
    zeros = read_count(in, 0, UINT32_MAX);
  }
  if (zeros != 0) reject("a channel has fewer zeros than it states");
}

/// The highest exponent, leaving aside a few that lie far above the rest.
uint32_t top_exponent(std::span<const size_t> counts, size_t samples) {
  constexpr uint32_t kStrayDistance = 8;  // Octaves: 48 dB above the rest is no longer the music.
  constexpr size_t kSamplesPerStray = 1024;  // Each is spelled out, at under 0.1 bit a sample.
  size_t strays = 0;
  uint32_t top = 0;
  for (auto exponent = static_cast<uint32_t>(counts.size()) - 2; exponent > 0; --exponent) {
    if (counts[exponent] == 0) continue;
    if (top == 0 || exponent + kStrayDistance < top) top = exponent;
    strays += counts[exponent];
    if (strays > samples / kSamplesPerStray) break;
  }
  return top;
}

SplitChannel choose_split(std::span<const uint64_t> samples, FloatLayout layout) {
  std::vector<size_t> counts(layout.special_exponent() + 1);
  uint64_t used_bits = uint64_t{1} << layout.mantissa_bits;
  for (const uint64_t pattern : samples) {
    ++counts[layout.exponent(pattern)];
    used_bits |= pattern;
  }
  const int wasted_bits = std::countr_zero(used_bits);
  // One bit wider than the significand: loud samples waste it, and quiet ones gain more.
  const int width = std::min(layout.mantissa_bits + 2 - wasted_bits, kWidestFixedPoint);
  const int unit = static_cast<int>(top_exponent(counts, samples.size())) + 1 - width;
  return {static_cast<uint32_t>(std::max(unit, 1)), wasted_bits};
}

void split_floats(std::span<const uint64_t> samples, const SplitChannel& map, FloatLayout layout,
                  std::span<int32_t> row, BitWriter& remainder) {
  for (size_t i = 0; i < row.size(); ++i) {
    const uint32_t top_bit = layout.exponent(samples[i]) - map.unit_exponent;
    row[i] = 0;
    if (top_bit >= kWidestFixedPoint || !layout.is_normal(samples[i])) continue;
    // The mantissa at the top of a word, under its implied one.
    const uint64_t significand = samples[i] << (63 - layout.mantissa_bits) | uint64_t{1} << 63;
    const auto size = static_cast<int32_t>(significand >> (63 - top_bit));
    row[i] = layout.sign(samples[i]) ? -size : size;
    const int left_over = layout.mantissa_bits - map.wasted_bits - static_cast<int>(top_bit);
    remainder.write(samples[i] >> map.wasted_bits, std::max(left_over, 0));
  }
}

void join_floats(std::span<const int32_t> row, const SplitChannel& map, FloatLayout layout,
                 BitReader& remainder, std::span<uint64_t> samples) {
  for (size_t i = 0; i < row.size(); ++i) {
    if (row[i] == 0) continue;
    const uint64_t size = codes::magnitude(row[i]);
    const int top_bit = static_cast<int>(std::bit_width(size)) - 1;
    const uint32_t exponent = map.unit_exponent + top_bit;
    if (exponent >= layout.special_exponent()) reject("a float's exponent is out of range");
    const int left_over = layout.mantissa_bits - map.wasted_bits - top_bit;
    // Moves the highest bit to the place of the mantissa's implied one.
    const uint64_t high = size << (63 - top_bit) >> (63 - layout.mantissa_bits);
    const uint64_t low = remainder.read(std::max(left_over, 0)) << map.wasted_bits;
    samples[i] = layout.compose(row[i] < 0, exponent, layout.mantissa(high) | low);
  }
}

}  // namespace

ChannelMap floats_to_row(std::span<const uint64_t> samples, FloatLayout layout,
                         std::span<int32_t> row, BitWriter& remainder) {
  if (const std::optional<ScaledChannel> scale = find_scale(samples, layout)) {
    std::ranges::transform(samples, row.begin(), [&](uint64_t pattern) {
      return scale_to_integer(pattern, *scale, layout);
    });
    write_literals(remainder, samples, row, layout, 0);
    return {*scale};
  }
  const SplitChannel split = choose_split(samples, layout);
  split_floats(samples, split, layout, row, remainder);
  write_literals(remainder, samples, row, layout, split.wasted_bits);
  return {split};
}

void row_to_floats(std::span<const int32_t> row, const ChannelMap& map, FloatLayout layout,
                   BitReader& remainder, std::span<uint64_t> samples) {
  if (const auto* scale = std::get_if<ScaledChannel>(&map.as)) {
    std::ranges::transform(row, samples.begin(),
                           [&](int32_t whole) { return scale_to_float(whole, *scale, layout); });
    read_literals(remainder, row, layout, 0, samples);
    return;
  }
  const auto& split = std::get<SplitChannel>(map.as);
  join_floats(row, split, layout, remainder, samples);
  read_literals(remainder, row, layout, split.wasted_bits, samples);
}

}  // namespace mochi::dense
