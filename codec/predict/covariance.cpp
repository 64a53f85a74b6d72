#include "predict/covariance.h"

#include <algorithm>
#include <cstring>

#include "kernels/kernels.h"

namespace mochi::predict {

using kernels::kProductColumns;

/// Returns the samples as doubles, with zeros on both sides.
const double* CovarianceMeter::load(std::span<const int32_t> samples, int order) {
  signal_.resize(samples.size() + 2 * kProductColumns);
  double* x = signal_.data() + kProductColumns;
  kernels::active().block.to_doubles(samples, x);
  std::fill_n(signal_.data(), kProductColumns, 0);
  std::fill_n(x + samples.size(), kProductColumns, 0);
  std::memset(windows_.data(), 0,
              (order + 5) * sizeof windows_[0]);  // All rows that kernels touch.
  covariance_.order = order;
  covariance_.samples = samples.size() - first_sample(order);
  return x;
}

const Covariance& CovarianceMeter::by_runs(std::span<const int32_t> samples, int order,
                                           std::span<const double> weights, size_t run) {
  const kernels::LpcKernels& lpc = kernels::active().lpc;
  const double* x = load(samples, order);
  const size_t begin = first_sample(order);
  const size_t end = samples.size();
  kernels::ProductRow lags;
  lpc.lag_products(x, begin, (end + 7) / 8 * 8, weights.data(), run, order, lags);

  // Moving one step down a diagonal shifts the signal against its weights by one sample. The sum
  // changes only where the weight does, by that change times a product of the samples before.
  const size_t first_run = begin / run;
  const size_t last_run = (end - 1) / run;
  steps_.resize(last_run - first_run);
  for (size_t i = 0; i < steps_.size(); ++i) {
    steps_[i] = weights[first_run + i + 1] - weights[first_run + i];
  }
  const double last_step = -weights[last_run];
  lpc.outer_products(x + begin - order, 0, weights.subspan(first_run, 1), order, windows_);
  lpc.outer_products(x + end - order, 0, {&last_step, 1}, order, windows_);
  if (!steps_.empty()) {
    lpc.outer_products(x + (first_run + 1) * run - order, run, steps_, order, windows_);
  }

  auto& products = covariance_.products;
  for (int i = 0; i <= order; ++i) {
    products[i][0] = lags[i];
    for (int j = 1; j <= i; ++j) {
      products[i][j] = products[i - 1][j - 1] + windows_[order - j][order - i];
    }
  }
  return covariance_;
}

const Covariance& CovarianceMeter::by_samples(std::span<const int32_t> samples, int order,
                                              std::span<const double> weights) {
  const double* x = load(samples, order);
  const size_t begin = first_sample(order);
  kernels::active().lpc.outer_products(x + begin - order, 1, weights.subspan(begin), order + 1,
                                       windows_);
  for (int i = 0; i <= order; ++i) {
    for (int j = 0; j <= i; ++j) covariance_.products[i][j] = windows_[order - j][order - i];
  }
  return covariance_;
}

}  // namespace mochi::predict
