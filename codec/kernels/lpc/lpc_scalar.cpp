#include <cstdlib>

#include "kernels/lpc/lpc.h"
#include "mochi/codes/signed.h"

namespace mochi::kernels {
namespace {

void lag_products(const double* x, size_t begin, size_t end, const double* weights, size_t run,
                  int order, ProductRow& out) {
  ProductRow sums{};
  for (size_t n = begin; n < end; ++n) {
    const double weighted = weights[n / run] * x[n];
    for (int lag = 0; lag <= order; ++lag) sums[lag] += weighted * (x + n)[-lag];
  }
  out = sums;
}

void outer_products(const double* x, size_t stride, std::span<const double> weights, int size,
                    ProductMatrix& out) {
  for (const double weight : weights) {
    for (int i = 0; i < size; ++i) {
      const double weighted = weight * x[i];
      for (int j = 0; j <= i; ++j) out[i][j] += weighted * x[j];
    }
    x += stride;
  }
}

void any_residual(std::span<const int32_t> samples, const Predictor& predictor, uint32_t* folded) {
  for (const int32_t& sample : samples) {
    int64_t sum = 0;
    for (int j = 0; j < predictor.order; ++j) {
      sum += int64_t{predictor.coefficients[j]} * (&sample)[-1 - j];
    }
    const int64_t residual = sample - (sum >> predictor.shift);
    *folded++ = std::abs(residual) > INT32_MAX ? kResidualOverflow
                                               : codes::fold(static_cast<int32_t>(residual));
  }
}

}  // namespace

template <>
LpcKernels lpc_kernels<Tier::kScalar>() {
  return {lag_products, outer_products, any_residual, any_residual, any_residual};
}

}  // namespace mochi::kernels
