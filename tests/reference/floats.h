// docs/format.md: Float channels.
#pragma once

#include "reference/fields.h"

namespace mochi::reference {

/// The bit patterns of one channel's samples.
using Patterns = std::vector<uint64_t>;

struct FloatMap {
  int bits = 0;
  bool is_scaled = false;
  int wasted = 0;
  int64_t unit = 0;
  double factor = 0;
  bool divides = false;
  bool single = false;

  int mantissa_bits() const { return bits == 32 ? 23 : 52; }
  int exponent_bits() const { return bits == 32 ? 8 : 11; }
};

FloatMap read_split_map(Fields& in, int bits);
FloatMap read_scaled_map(Fields& in, int bits);

Patterns float_samples(const FloatMap& map, const Row& row, Fields& remainder);

}  // namespace mochi::reference
