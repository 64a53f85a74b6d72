// The normal equations of weighted least squares. A code spends bits on the logarithm of the local
// error, so weighting each sample by 1 / (the error around it)^2 minimises bits, not energy. This
// takes the place of the windows that autocorrelation needs, and does better than any of them.
// Taking the weights from the residual of the fit before, and fitting again, is iteratively
// reweighted least squares.
#pragma once

#include <cstdint>
#include <span>

#include "base/buffer.h"
#include "kernels/lpc/lpc.h"

namespace mochi::predict {

using kernels::kMaxOrder;
using kernels::Predictor;

/// products[i][j], for j <= i <= order, is the weighted sum of x[n - i] x[n - j].
struct Covariance {
  int order = 0;
  size_t samples = 0;  ///< How many took part.
  kernels::ProductMatrix products;
};

/// Measures the covariance of one block after another, reusing its memory.
class CovarianceMeter {
 public:
  /// The first sample that takes part: a whole history precedes it. A block must be longer.
  static size_t first_sample(int order) { return (order + 7) / 8 * 8; }

  /// With one weight for each run of 8, 16, 32 or more samples, this costs one autocorrelation.
  /// `samples` needs Buffer's slack.
  const Covariance& by_runs(std::span<const int32_t> samples, int order,
                            std::span<const double> weights, size_t run);
  /// With one weight for each sample, it costs about order / 2 of them.
  const Covariance& by_samples(std::span<const int32_t> samples, int order,
                               std::span<const double> weights);

 private:
  const double* load(std::span<const int32_t> samples, int order);

  Buffer<double> signal_;
  Buffer<double> steps_;
  kernels::ProductMatrix windows_;
  Covariance covariance_;
};

}  // namespace mochi::predict
