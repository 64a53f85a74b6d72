#pragma once

#include <span>

#include "base/buffer.h"
#include "flac/encode/settings.h"
#include "flac/syntax/residual.h"

namespace mochi::flac {

/// Chooses a residual's partitions and their parameters.
///
/// All partitions of all orders form a binary heap: order p has the indices from 2^p to 2^(p+1) -
/// 1, and a partition's sums are those of its two children.
class RicePlanner {
 public:
  /// Counting takes a pass for each parameter, so it is for the residual that has won.
  enum class Costs : uint8_t { kEstimated, kCounted };

  /// Up to a `depth` of 16 bits, only 4-bit parameters are used: old decoders know no others.
  RicePlanner(const Effort& effort, int depth) : effort_(effort), highest_(depth <= 16 ? 14 : 30) {}

  /// The first `order` values are the warm-up, and must be 0.
  void plan(std::span<const uint32_t> folded, int order, Costs costs, RicePlan& plan);

 private:
  void sum_partitions(std::span<const uint32_t> folded, int shift);
  void count_costs(std::span<const uint32_t> folded);

  Effort effort_;
  int highest_;
  int finest_ = 0;
  Buffer<float> counts_;
  Buffer<float> sums_;
  Buffer<float> costs_;
  Buffer<int32_t> parameters_;
};

}  // namespace mochi::flac
