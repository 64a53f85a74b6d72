#pragma once

#include <algorithm>
#include <cstdint>
#include <span>

namespace mochi::kernels {

/// The values that a channel uses, indexed for finding the one nearest to a prediction.
struct Grid {
  /// Of the lower, where two are equally near.
  [[gnu::always_inline]] uint32_t nearest_rank(int32_t value) const {
    const int64_t inside = std::clamp(value, lowest, highest);
    const uint16_t* const bucket = ranks + ((inside - lowest) >> bucket_bits);
    uint32_t low = bucket[0];
    if (bucket_bits == 0) return low;
    for (uint32_t high = bucket[1]; low < high;) {
      const uint32_t middle = (low + high) / 2;
      const bool above = 2 * inside > int64_t{values[middle]} + values[middle + 1];
      above ? low = middle + 1 : high = middle;
    }
    return low;
  }

  /// The value that lies `steps` from the nearest one. Beyond either end, it is the highest.
  [[gnu::always_inline]] int32_t step_from(int32_t prediction, int32_t steps) const {
    const uint32_t rank = nearest_rank(prediction) + static_cast<uint32_t>(steps);
    return rank < values.size() ? values[rank] : highest;
  }

  std::span<const int32_t> values;  ///< Ascending, from `lowest` to `highest`.
  int32_t lowest;
  int32_t highest;
  /// The nearest rank for every 2^bucket_bits values from `lowest` on, to beyond `highest`.
  const uint16_t* ranks;
  int bucket_bits;
};

}  // namespace mochi::kernels
