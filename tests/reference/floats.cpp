#include "reference/floats.h"

#include <algorithm>
#include <cstdlib>

namespace mochi::reference {
namespace {

uint64_t pattern_of(const FloatMap& map, bool sign, uint64_t exponent, uint64_t mantissa) {
  return uint64_t{sign} << (map.bits - 1) | exponent << map.mantissa_bits() | mantissa;
}

uint64_t scaled_sample(const FloatMap& map, int64_t value) {
  const double result = map.divides ? value / map.factor : value * map.factor;
  if (map.bits == 32) return std::bit_cast<uint32_t>(static_cast<float>(result));
  return std::bit_cast<uint64_t>(map.single ? double{static_cast<float>(result)} : result);
}

uint64_t split_sample(const FloatMap& map, int64_t value, Fields& remainder) {
  const int M = map.mantissa_bits();
  const uint64_t size = std::abs(value);
  const int top = width(size) - 1;
  const int64_t exponent = map.unit + top;
  require(exponent < two_to(map.exponent_bits()) - 1, "a split sample's exponent");
  const uint64_t low = remainder.u(std::max(M - map.wasted - top, 0));
  const uint64_t significand = top <= M ? size << (M - top) : size >> (top - M);
  return pattern_of(map, value < 0, exponent, significand - two_to(M) + (low << map.wasted));
}

void read_literals(const FloatMap& map, const Row& row, Fields& in, Patterns& samples) {
  int64_t zeros = in.count(0);
  int64_t exponent = 0;
  for (size_t i = 0; i < row.size(); ++i) {
    if (row[i] != 0) continue;
    if (zeros > 0) {
      --zeros;
      continue;
    }
    const bool sign = in.flag();
    exponent += unfold(in.count(0));
    require(exponent >= 0 && exponent < two_to(map.exponent_bits()), "a literal's exponent");
    const bool has_mantissa = exponent != 0 || in.flag();
    const uint64_t mantissa = has_mantissa ? in.u(map.mantissa_bits() - map.wasted) : 0;
    samples[i] = pattern_of(map, sign, exponent, mantissa << map.wasted);
    zeros = in.count(0);
  }
  require(zeros == 0, "more zeros than the row has");
}

}  // namespace

FloatMap read_split_map(Fields& in, int bits) {
  FloatMap map{.bits = bits};
  map.wasted = in.bounded(map.mantissa_bits());
  map.unit = in.u(map.exponent_bits());
  require(map.unit != 0, "a unit of 0");
  return map;
}

FloatMap read_scaled_map(Fields& in, int bits) {
  FloatMap map{.bits = bits, .is_scaled = true};
  map.factor = std::bit_cast<double>(in.u(64));
  map.divides = in.flag();
  map.single = bits == 64 && in.flag();
  require(map.factor >= 0x1p-64 && map.factor <= 0x1p64, "a factor");
  return map;
}

Patterns float_samples(const FloatMap& map, const Row& row, Fields& remainder) {
  Patterns samples(row.size());
  for (size_t i = 0; i < row.size(); ++i) {
    if (row[i] == 0) continue;
    samples[i] = map.is_scaled ? scaled_sample(map, row[i]) : split_sample(map, row[i], remainder);
  }
  read_literals(map, row, remainder, samples);
  return samples;
}

}  // namespace mochi::reference
