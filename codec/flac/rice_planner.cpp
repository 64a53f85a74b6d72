#include "flac/rice_planner.h"

#include <algorithm>
#include <bit>
#include <limits>

#include "kernels/kernels.h"

namespace mochi::flac {

void RicePlanner::plan(std::span<const uint32_t> folded, int order, RicePlan& plan) {
  const size_t size = folded.size();
  finest_ = std::min(effort_.max_partition_order, std::countr_zero(size));
  while (finest_ > 0 && size >> finest_ <= static_cast<size_t>(order)) --finest_;
  // Under 16 values, a partition seldom earns its parameter, and is slow to sum.
  while (finest_ > effort_.min_partition_order && size >> finest_ < 16) --finest_;

  const size_t nodes = size_t{2} << finest_;
  for (Buffer<float>* buffer : {&counts_, &sums_, &costs_}) buffer->resize(nodes);
  parameters_.resize(nodes);
  for (int level = 0; level <= finest_; ++level) {
    std::fill_n(&counts_[size_t{1} << level], size_t{1} << level,
                static_cast<float>(size >> level));
    counts_[size_t{1} << level] -= static_cast<float>(order);
  }
  sum_partitions(folded, 0);
  estimate_costs();
  if (effort_.exact_rice) count_costs(folded);

  double least = std::numeric_limits<double>::infinity();
  for (int level = std::min(effort_.min_partition_order, finest_); level <= finest_; ++level) {
    const size_t first = size_t{1} << level;
    int32_t highest = 0;
    int64_t cost = 0;  // In sixteenths of a bit: integers add without waiting for each other.
    for (size_t node = first; node < 2 * first; ++node) {
      highest = std::max(highest, parameters_[node]);
      cost += static_cast<int64_t>(16 * costs_[node]);
    }
    const ResidualLayout layout = {highest < 15 ? 4 : 5, level};
    const double bits =
        static_cast<double>(cost) / 16 + static_cast<double>(first * layout.parameter_bits);
    if (bits < least) {
      least = bits;
      plan.layout = layout;
    }
  }
  const int32_t* chosen = &parameters_[size_t{1} << plan.layout.partition_order];
  plan.parameters.assign(chosen, chosen + (size_t{1} << plan.layout.partition_order));
  plan.bits = ResidualLayout::kSizeInBits + static_cast<uint64_t>(least);
}

void RicePlanner::sum_partitions(std::span<const uint32_t> folded, int shift) {
  const size_t leaves = size_t{1} << finest_;
  kernels::active().rice.partition_sums(folded, folded.size() >> finest_, shift, &sums_[leaves]);
  for (size_t first = leaves / 2; first > 0; first /= 2) {
    float* __restrict parents = &sums_[first];
    const float* __restrict children = &sums_[2 * first];
    for (size_t i = 0; i < first; ++i) parents[i] = children[2 * i] + children[2 * i + 1];
  }
}

/// For values with a smooth distribution, shifting by k loses half a step on average, so the mean
/// quotient is (mean + 1/2) / 2^k - 1/2. The best k puts the first term between about 1 and 2.
void RicePlanner::estimate_costs() {
  const int32_t highest = highest_;
  const float* __restrict counts = counts_.data();
  const float* __restrict sums = sums_.data();
  float* __restrict costs = costs_.data();
  int32_t* __restrict parameters = parameters_.data();
  for (size_t node = 1, nodes = sums_.size(); node < nodes; ++node) {
    const float centred = sums[node] + counts[node] / 2;
    const int32_t exponent = (std::bit_cast<int32_t>(centred / (1.03f * counts[node])) >> 23) - 127;
    const int32_t parameter = exponent < 0 ? 0 : exponent > highest ? highest : exponent;
    const auto scale = std::bit_cast<float>((127 - parameter) << 23);
    parameters[node] = parameter;
    costs[node] = counts[node] * (static_cast<float>(parameter) + 0.5f) + centred * scale;
  }
}

/// Tries every parameter that is within one of some partition's estimate.
void RicePlanner::count_costs(std::span<const uint32_t> folded) {
  const auto [lowest, highest] = std::minmax_element(parameters_.begin() + 1, parameters_.end());
  const int32_t first = std::max(*lowest - 1, 0);
  const int32_t last = std::min(*highest + 1, highest_);
  std::fill(costs_.begin(), costs_.end(), std::numeric_limits<float>::infinity());
  for (int32_t parameter = first; parameter <= last; ++parameter) {
    sum_partitions(folded, parameter);
    const float* __restrict counts = counts_.data();
    const float* __restrict sums = sums_.data();
    float* __restrict costs = costs_.data();
    int32_t* __restrict parameters = parameters_.data();
    for (size_t node = 1, nodes = sums_.size(); node < nodes; ++node) {
      const float cost = counts[node] * static_cast<float>(parameter + 1) + sums[node];
      parameters[node] +=
          (parameter - parameters[node]) & -static_cast<int32_t>(cost < costs[node]);
      costs[node] = std::min(costs[node], cost);
    }
  }
}

}  // namespace mochi::flac
