// Applying a filter with 32-bit sums, which is enough for most 16-bit audio.
#pragma once

#include <cstdint>
#include <span>

#include "base/buffer.h"
#include "dense/stored/filter.h"
#include "dense/stored/rows.h"

namespace mochi::dense {

/// As FilterRunner, for the filters that it says it can do on samples of `bits` bits.
class NarrowRunner {
 public:
  explicit NarrowRunner(const Rows& rows) : rows_(rows) {}

  static bool can_subtract(const Filter& filter, int bits);
  void subtract(const Filter& filter, Stretch block, std::span<int32_t> residuals);

  static bool can_restore(const Filter& filter, int bits);
  void restore(const Filter& filter, Stretch block, std::span<int32_t> samples);

 private:
  void add_references(const Filter& filter, Stretch block, std::span<int32_t> sums);
  void add_taps(std::span<const int32_t> row, ptrdiff_t first, std::span<int32_t> sums);

  const Rows& rows_;
  Buffer<int32_t> taps_;
  Buffer<int32_t> padded_;
};

}  // namespace mochi::dense
