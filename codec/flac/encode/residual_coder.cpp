#include "flac/encode/residual_coder.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <limits>

#include "kernels/kernels.h"

namespace mochi::flac {
namespace {

using kernels::kLaneCount;
using kernels::kSliceOrder;

void zero_unused_places(ResidualPlan& plan) {
  const kernels::Slices slices = plan.slices;
  const auto warm_up = static_cast<size_t>(plan.warm_up);
  for (size_t lane = 0; slices.start(lane) < warm_up; ++lane) {
    const size_t rows = std::min(warm_up - slices.start(lane), slices.rows());
    for (size_t row = 0; row < rows; ++row) plan.folded[row][lane] = 0;
  }
  if (slices.size % kLaneCount == 0) return;
  for (size_t lane = 0; lane < kLaneCount; ++lane) {
    if (slices.length(lane) < slices.rows()) plan.folded[slices.rows() - 1][lane] = 0;
  }
}

/// The costs of 16 nodes in quarters of a bit, as compilers vectorise only sums of integers.
kernels::Row quarter_bits(const float* costs) {
  constexpr float kLimit = 1 << 26;  // No row's sum overflows, and any block is smaller verbatim.
  kernels::Row quarters;
  for (size_t lane = 0; lane < kLaneCount; ++lane) {
    const float cost = 4 * costs[lane];
    quarters[lane] = static_cast<int32_t>(cost < kLimit ? cost : kLimit);
  }
  return quarters;
}

/// Gives the parameter to those of 16 nodes that it costs less than the best so far.
void keep_if_cheaper(int32_t parameter, const float* __restrict counts,
                     const float* __restrict quotients, float* __restrict costs,
                     int32_t* __restrict parameters) {
  const auto least_width = static_cast<float>(parameter + 1);
  for (size_t lane = 0; lane < kLaneCount; ++lane) {
    // In integers, which sort as these floats do, since compilers vectorise only that choice.
    const auto cost = std::bit_cast<int32_t>(counts[lane] * least_width + quotients[lane]);
    const auto least = std::bit_cast<int32_t>(costs[lane]);
    const int32_t is_cheaper = -static_cast<int32_t>(cost < least);
    parameters[lane] += (parameter - parameters[lane]) & is_cheaper;
    costs[lane] = std::bit_cast<float>(least + ((cost - least) & is_cheaper));
  }
}

/// The sum of `value >> shift` in each node.
void sum_nodes(const ResidualPlan& plan, int shift, std::span<float> nodes) {
  const size_t leaves = nodes.size() / 2;
  const size_t rows = plan.slices.rows();
  float* const sums = nodes.data();
  kernels::active().rice.partition_sums({plan.folded.data(), rows}, rows / (leaves / kLaneCount),
                                        shift, sums + leaves);
  for (size_t first = leaves - kLaneCount; first > 0; first -= kLaneCount) {
    float* __restrict parents = sums + first;
    const float* __restrict children = sums + 2 * first;
    for (size_t lane = 0; lane < kLaneCount; ++lane) {
      parents[lane] = children[lane] + children[kLaneCount + lane];
    }
  }
  for (size_t node = kLaneCount - 1; node > 0; --node) {
    sums[node] = sums[2 * node] + sums[2 * node + 1];
  }
  sums[0] = 0;
}

}  // namespace

void ResidualPlan::sum_runs(kernels::Runs runs, std::span<float> out) const {
  const size_t count = runs.count * kLaneCount;
  if (std::has_single_bit(count) && count * runs.rows == slices.size && count < sums.size()) {
    std::copy_n(&sums[count], count, out.begin());
  } else {
    kernels::active().rice.partition_sums({folded.data(), runs.count * runs.rows}, runs.rows, 0,
                                          out.data());
  }
}

void ResidualCoder::estimate(ResidualPlan& plan) {
  zero_unused_places(plan);
  estimate_nodes(plan);
  choose_order(plan);
}

void ResidualCoder::estimate_nodes(ResidualPlan& plan) {
  const size_t size = plan.slices.size;
  finest_ = std::min(effort_.max_partition_order, std::countr_zero(size));
  while (finest_ > 0 && size >> finest_ <= static_cast<size_t>(plan.warm_up)) --finest_;
  // A short partition seldom earns its parameter, and takes as long to size up as any other.
  const size_t shortest = effort_.max_partition_order > 6 ? 16 : 32;
  while (finest_ > effort_.min_partition_order && size >> finest_ < shortest) --finest_;

  const size_t nodes = size_t{2} << std::max(finest_, kSliceOrder);
  for (Buffer<float>* buffer : {&counts_, &plan.sums, &costs_}) buffer->resize(nodes);
  parameters_.resize(nodes);
  std::fill_n(counts_.data(), kLaneCount, 1);  // Nodes that are no partition fill the first vector.
  for (int order = 0; order <= finest_; ++order) {
    const size_t first = size_t{1} << order;
    std::fill_n(&counts_[first], first, static_cast<float>(size >> order));
    counts_[first] -= static_cast<float>(plan.warm_up);
  }
  sum_nodes(plan, 0, plan.sums);
  kernels::active().rice.estimate({plan.sums.data(), std::max(kLaneCount, size_t{2} << finest_)},
                                  counts_.data(), highest_, parameters_.data(), costs_.data());
}

void ResidualCoder::choose_order(ResidualPlan& plan) const {
  plan.bits = UINT64_MAX;
  const kernels::Row coarse = quarter_bits(costs_.data());
  for (int order = std::min(effort_.min_partition_order, finest_); order <= finest_; ++order) {
    const size_t first = size_t{1} << order;
    uint64_t quarters = 0;
    if (order < kSliceOrder) {
      for (size_t node = first; node < 2 * first; ++node) quarters += coarse[node];
    } else {
      for (size_t node = first; node < 2 * first; node += kLaneCount) {
        quarters += kernels::sum_of_lanes(quarter_bits(&costs_[node]));
      }
    }
    int32_t raised = 0;  // Is 16 or more if a parameter is too high for 4 bits.
    for (size_t node = first; highest_ >= 15 && node < 2 * first; ++node) {
      raised |= parameters_[node] + 1;
    }
    const ResidualLayout layout = {raised < 16 ? 4 : 5, order};
    const uint64_t bits =
        ResidualLayout::kSizeInBits + first * layout.parameter_bits + quarters / 4;
    if (bits < plan.bits) {
      plan.bits = bits;
      plan.layout = layout;
    }
  }
  const int order = plan.layout.partition_order;
  const int32_t* const chosen = &parameters_[size_t{1} << order];
  if (order >= kSliceOrder) {
    plan.parameters.resize(size_t{1} << (order - kSliceOrder));
    std::memcpy(plan.parameters[0].data(), chosen, sizeof *chosen << order);
  } else {
    plan.parameters.resize(1);
    for (size_t lane = 0; lane < kLaneCount; ++lane) {
      plan.parameters[0][lane] = chosen[lane >> (kSliceOrder - order)];
    }
  }
}

/// Tries every parameter that is within one of some partition's estimate.
void ResidualCoder::count(ResidualPlan& plan) {
  estimate_nodes(plan);
  const size_t nodes = size_t{2} << finest_;
  int32_t lowest = highest_;
  int32_t highest = 0;
  for (size_t node = 1; node < nodes; ++node) {
    lowest = std::min(lowest, parameters_[node]);
    highest = std::max(highest, parameters_[node]);
  }
  const int32_t first = std::max(lowest - 1, 0);
  const int32_t last = std::min(highest + 1, highest_);
  quotients_.resize(plan.sums.size());
  std::fill(costs_.begin(), costs_.end(), std::numeric_limits<float>::infinity());
  for (int32_t parameter = first; parameter <= last; ++parameter) {
    sum_nodes(plan, parameter, quotients_);
    for (size_t node = 0; node < nodes; node += kLaneCount) {
      keep_if_cheaper(parameter, &counts_[node], &quotients_[node], &costs_[node],
                      &parameters_[node]);
    }
  }
  choose_order(plan);
}

kernels::RicePartitions ResidualCoder::partitions_of(const ResidualPlan& plan) {
  return {.slices = plan.slices,
          .folded = plan.folded.data(),
          .warm_up = static_cast<size_t>(plan.warm_up),
          .order = plan.layout.partition_order,
          .parameter_bits = plan.layout.parameter_bits,
          .parameters = plan.parameters,
          // The estimate's error, and far more than the rounding of the floats behind it.
          .most_bits = plan.bits + plan.slices.size + plan.bits / 64};
}

void ResidualCoder::write(const ResidualPlan& plan, codes::BitWriter& out) {
  out.write(plan.layout.parameter_bits - 4, 2);
  out.write(plan.layout.partition_order, 4);
  const kernels::RicePartitions partitions = partitions_of(plan);
  scratch_.resize(kLaneCount * partitions.slice_bytes());
  uint8_t* const bytes = out.reserve(partitions.most_bits + 8 * partitions.slice_bytes());
  const uint64_t start = out.bits_written();
  out.advance(kernels::active().rice.write(partitions, scratch_.data(), bytes, start) - start);
}

}  // namespace mochi::flac
