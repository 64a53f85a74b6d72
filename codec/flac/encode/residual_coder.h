#pragma once

#include <span>

#include "base/buffer.h"
#include "flac/encode/settings.h"
#include "flac/syntax/residual.h"
#include "kernels/lags/lags.h"
#include "kernels/rice/rice.h"
#include "mochi/codes/bit_writer.h"

namespace mochi::flac {

/// A sliced residual, how to write it, and what that will cost.
struct ResidualPlan {
  kernels::Slices slices;
  Buffer<kernels::FoldedRow> folded;  ///< The slices' padded rows.
  int warm_up = 0;                    ///< The first samples, which have no residual.

  ResidualLayout layout{};
  /// One row for each partition of a slice. Slices that share a partition repeat its parameter.
  Buffer<kernels::Row> parameters{};
  /// Exact, or estimated to within a bit for each value.
  uint64_t bits = 0;
  Buffer<float> sums{};  ///< Of the folded values in each of ResidualCoder's nodes.

  /// The sum of the folded values in each run.
  void sum_runs(kernels::Runs runs, std::span<float> out) const;
};

/// Chooses a residual's partitions and their Rice parameters, and writes it.
///
/// The partitions of order p are the nodes from 2^p to 2^(p+1) - 1, and the sums of each are those
/// of two nodes of the next order. Up to the order at which a partition is a slice, the nodes are a
/// binary heap. From there on they are rows of 16, and the rows are a binary heap.
class ResidualCoder {
 public:
  /// Up to a `depth` of 16 bits, only 4-bit parameters are used: old decoders know no others.
  ResidualCoder(const Effort& effort, int depth)
      : effort_(effort), highest_(depth <= 16 ? 14 : 30) {}

  /// Completes a plan that has its residual, from estimates. Zeroes the places in `folded` that
  /// stand for no residual.
  void estimate(ResidualPlan& plan);
  /// Improves a complete plan by counting bits. That takes a pass for each parameter, so it is for
  /// the residual that has won.
  void count(ResidualPlan& plan);
  void write(const ResidualPlan& plan, codes::BitWriter& out);
  static kernels::RicePartitions partitions_of(const ResidualPlan& plan);

 private:
  void estimate_nodes(ResidualPlan& plan);
  void choose_order(ResidualPlan& plan) const;

  Effort effort_;
  int highest_;
  int finest_ = 0;
  // By node:
  Buffer<float> counts_;
  Buffer<float> quotients_;
  Buffer<float> costs_;
  Buffer<int32_t> parameters_;
  Buffer<uint8_t> scratch_;
};

}  // namespace mochi::flac
