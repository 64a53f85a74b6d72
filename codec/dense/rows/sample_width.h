#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>

#include "kernels/block/block.h"

namespace mochi::dense {

/// The fewest bits of two's complement that hold every sample in the extent: 1 to 32.
inline int width_of(const kernels::Extent& extent) {
  const auto largest = static_cast<uint32_t>(std::max({extent.highest, ~extent.lowest, 0}));
  return static_cast<int>(std::bit_width(largest)) + 1;
}

}  // namespace mochi::dense
