#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "dense/rows/value_set.h"
#include "kernels/filter/grid.h"

namespace mochi::dense {

/// The values in `samples`, if their gaps are worth it.
std::optional<ValueSet> find_value_set(std::span<const int32_t> samples);

/// With a ValueSet, residuals count steps along it from the member nearest to the prediction. The
/// filter still sees the values themselves, so it works as well where the gaps are uneven.
class ValueGrid {
 public:
  /// `set` outlives it.
  explicit ValueGrid(const ValueSet& set);
  ValueGrid(const ValueGrid&) = delete;
  ValueGrid& operator=(const ValueGrid&) = delete;

  const kernels::Grid& grid() const { return grid_; }

 private:
  std::vector<uint16_t> ranks_;
  kernels::Grid grid_;
};

}  // namespace mochi::dense
