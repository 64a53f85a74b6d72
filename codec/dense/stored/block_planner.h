// Cutting a row into blocks, and fitting a filter to each.
#pragma once

#include <cstddef>
#include <vector>

#include "dense/stored/filter.h"
#include "dense/stored/joint_covariance.h"

namespace mochi::dense {

/// A block ends at the next multiple of a power of two between these, or with its row.
inline constexpr size_t kSmallestBlock = 32;
inline constexpr size_t kLargestBlock = 65536;

/// How hard the stored method tries.
struct StoredEffort {
  Reach reach;
  size_t references;
  size_t smallest_block;  ///< At least kWeightRun.
  size_t largest_block;
  size_t frames_per_tap;  ///< Bounds the reach of small blocks, which cannot pay for many taps.
  size_t pilot_step;      ///< The pilot, a short first fit, uses one run in this many.
};

struct PlannedBlock {
  Stretch stretch;
  size_t alignment;  ///< The power of two at whose next multiple it ends.
  Filter filter;
};

std::vector<PlannedBlock> plan_blocks(const Rows& rows, const StoredEffort& effort);

}  // namespace mochi::dense
