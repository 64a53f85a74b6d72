// Applying a filter, in both directions.
#pragma once

#include <cstdint>
#include <span>

#include "dense/stored/filter.h"
#include "dense/stored/rows.h"
#include "dense/stored/value_grid.h"

namespace mochi::dense {

class FilterRunner {
 public:
  /// With a `grid`, a residual counts steps between the values in use.
  FilterRunner(const Rows& rows, const ValueGrid* grid) : rows_(rows), grid_(grid) {}

  /// Each takes a whole row of a Planes and works on `block`, which starts at a multiple of 8.
  void subtract(const Filter& filter, Stretch block, std::span<int32_t> residuals);
  /// `samples` is the own row, which holds residuals from `block` on.
  void restore(const Filter& filter, Stretch block, std::span<int32_t> samples);

 private:
  void sum_references(const Filter& filter, Stretch piece);
  void restore_on_grid(const Filter& filter, std::span<int32_t> samples, double* signal);

  const Rows& rows_;
  const ValueGrid* grid_;
  RowWindow window_;
  Buffer<double> taps_;
  Buffer<double> sums_;
};

}  // namespace mochi::dense
