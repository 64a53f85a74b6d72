// The normal equations of weighted least squares. A code spends bits on the logarithm of the local
// error, so weighting each sample by 1 / (the error around it)^2 minimises bits, not energy. This
// takes the place of the windows that autocorrelation needs, and does better than any of them.
// Taking the weights from the residual of the fit before, and fitting again, is iteratively
// reweighted least squares.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "base/buffer.h"
#include "kernels/lags/lags.h"

namespace mochi::predict {

using kernels::DoubleRow;
using kernels::kLaneCount;
using kernels::kMaxOrder;
using kernels::Predictor;
using kernels::Runs;

/// The most runs in a slice. Whatever is given for each run of a block has the index 16 run + lane.
inline constexpr size_t kMaxRuns = kernels::kMaxWeighedRows - 1;

/// products[i][j], for i <= j <= order, is the weighted sum of the products of two variables.
/// Variable k is the sample k + 1 before the target, and the last one is the target itself.
struct Covariance {
  int order = 0;
  size_t samples = 0;  ///< How many took part.
  kernels::ProductMatrix products{};

  /// Replaces the target by one whose best predictor is a step of Newton's method from `predictor`,
  /// with these products for the curvature. `slopes` has a value for each coefficient, and `error`
  /// is the weighted sum of squares that the predictor leaves.
  void aim_at_step_from(const Predictor& predictor, std::span<const double> slopes, double error);
};

/// The lag sums of each run of a block. They are measured once, and then give the covariance for
/// any weights of the runs with no further pass over the samples.
class RunSums {
 public:
  /// Runs of about `wanted` rows. They have no rows if the block is too short to fit a predictor
  /// to.
  static Runs runs_for(kernels::Slices slices, size_t wanted);

  /// `order` is from 1 to the rows of a run. So many samples at the block's start take no part, as
  /// they lack a history.
  void measure(const kernels::SlicedChannel& channel, Runs runs, int order);

  Runs runs() const { return runs_; }
  int order() const { return order_; }

  /// The sum of the squared errors that the best filter of two taps leaves of each run's
  /// differences.
  void rough_errors(std::span<float> squares) const;
  void weigh(std::span<const DoubleRow> weights, Covariance& out) const;

 private:
  void leave_out_warm_up(const kernels::SlicedChannel& channel);
  void weigh_edges(std::span<const DoubleRow> weights, kernels::ProductMatrix& out) const;
  kernels::RowTable sums() const { return {sums_.data(), runs_.count}; }
  kernels::RowTable edges() const { return {edges_.data(), runs_.count + 1}; }

  Runs runs_;
  int order_ = 0;
  bool is_seamless_ = false;  // Each slice's runs end where those of the next slice start.
  Buffer<DoubleRow> sums_;
  Buffer<DoubleRow> edges_;
};

}  // namespace mochi::predict
