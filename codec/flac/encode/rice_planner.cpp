#include "flac/encode/rice_planner.h"

#include <algorithm>
#include <bit>
#include <limits>
#include <numeric>

#include "kernels/kernels.h"

namespace mochi::flac {

void RicePlanner::plan(std::span<const uint32_t> folded, int order, Costs costs, RicePlan& plan) {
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
  sums_[0] = counts_[0] = 1;  // No partition, but it lets the others start at a whole vector.
  kernels::active().rice.estimate(sums_, counts_.data(), highest_, parameters_.data(),
                                  costs_.data());
  if (costs == Costs::kCounted) count_costs(folded);

  double least = std::numeric_limits<double>::infinity();
  for (int level = std::min(effort_.min_partition_order, finest_); level <= finest_; ++level) {
    const size_t first = size_t{1} << level;
    const int32_t highest =
        highest_ < 15 ? 0 : *std::max_element(&parameters_[first], &parameters_[2 * first]);
    const ResidualLayout layout = {highest < 15 ? 4 : 5, level};
    const double bits = std::reduce(&costs_[first], &costs_[2 * first],
                                    static_cast<double>(first * layout.parameter_bits));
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
