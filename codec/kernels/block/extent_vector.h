#pragma once

#include "kernels/block/block.h"
#include "kernels/vector.h"

namespace mochi::kernels {

MOCHI_VECTOR_BEGIN
namespace {

HWY_INLINE uint32_t or_of_lanes(Ints bits) {
  HWY_ALIGN int32_t lanes[kIntStep];
  hn::Store(bits, kInts, lanes);
  uint32_t all = 0;
  for (const int32_t lane : lanes) all |= static_cast<uint32_t>(lane);
  return all;
}

/// Joins the extents that the lanes have found each for itself.
HWY_INLINE Extent extent_of_lanes(Ints lowest, Ints highest, Ints used_bits) {
  return {hn::GetLane(hn::MinOfLanes(kInts, lowest)), hn::GetLane(hn::MaxOfLanes(kInts, highest)),
          or_of_lanes(used_bits)};
}

}  // namespace
MOCHI_VECTOR_END

}  // namespace mochi::kernels
