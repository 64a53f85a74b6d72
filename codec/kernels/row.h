// The unit of the kernels that do 16 things side by side, whatever the width of the CPU's vectors.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace mochi::kernels {

inline constexpr size_t kLaneCount = 16;

template <class T>
struct alignas(64) PerLane : std::array<T, kLaneCount> {};
using Row = PerLane<int32_t>;

/// In a fixed order, which compilers can vectorise.
template <class T>
T sum_of_lanes(const PerLane<T>& lanes) {
  std::array<T, 4> sums;
  for (size_t i = 0; i < 4; ++i) {
    sums[i] = (lanes[i] + lanes[i + 4]) + (lanes[i + 8] + lanes[i + 12]);
  }
  return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

}  // namespace mochi::kernels
