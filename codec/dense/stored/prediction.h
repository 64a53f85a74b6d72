// Applying a filter, in both directions.
#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "dense/stored/filter.h"
#include "dense/stored/narrow_prediction.h"
#include "dense/stored/rows.h"
#include "dense/stored/value_grid.h"

namespace mochi::dense {

class FilterRunner {
 public:
  /// With `values`, a residual counts steps between them. Both arguments outlive the runner.
  FilterRunner(const Rows& rows, const std::optional<ValueSet>& values)
      : rows_(rows), narrow_(rows) {
    if (values) grid_.emplace(*values);
  }

  /// Each takes a whole row of a Planes and works on `block`, which starts at a multiple of 8.
  void subtract(const Filter& filter, Stretch block, std::span<int32_t> residuals);
  /// `samples` is the own row, which holds residuals from `block` on.
  void restore(const Filter& filter, Stretch block, std::span<int32_t> samples);

 private:
  void sum_references(const Filter& filter, Stretch piece);

  const Rows& rows_;
  NarrowRunner narrow_;
  std::optional<ValueGrid> grid_;
  RowWindow window_;
  Buffer<double> taps_;
  Buffer<double> sums_;
};

}  // namespace mochi::dense
