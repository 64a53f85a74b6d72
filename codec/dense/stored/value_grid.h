#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "dense/fields.h"
#include "dense/value_set.h"

namespace mochi::dense {

/// Measures residuals in steps along a ValueSet, from the member nearest to the prediction. The
/// filter still sees the values themselves, so it works as well where the gaps are uneven.
class ValueGrid {
 public:
  explicit ValueGrid(ValueSet set);

  const ValueSet& set() const { return set_; }

  /// `sample` is a member.
  int32_t steps(int32_t prediction, int32_t sample) const {
    return static_cast<int32_t>(nearest_rank(sample) - nearest_rank(prediction));
  }
  int32_t step(int32_t prediction, int32_t steps) const {
    const uint32_t rank = nearest_rank(prediction) + static_cast<uint32_t>(steps);
    if (rank >= set_.size()) reject("a residual leads outside its value set");
    return set_.value(rank);
  }

 private:
  /// The lower of two that are equally near.
  uint32_t nearest_rank(int32_t value) const {
    const std::span<const int32_t> members = set_.values();
    value = std::clamp(value, members.front(), members.back());
    return ranks_.empty() ? search_nearest(value) : ranks_[value - members.front()];
  }
  uint32_t search_nearest(int32_t value) const;

  ValueSet set_;
  std::vector<uint16_t> ranks_;  // For every value from the lowest to the highest, if they are few.
};

}  // namespace mochi::dense
