#include <algorithm>

#include "kernels/solve/solve.h"

namespace mochi::kernels {
namespace {

void factor_equations(const ProductMatrix& products, int target, Factors& out) {
  out.target = target;
  ProductMatrix reduced;
  for (int i = 0; i < target; ++i) {
    for (int j = i; j <= target; ++j) {
      reduced[i][j] = products[i][j];
      for (int k = 0; k < i; ++k) reduced[i][j] += reduced[k][i] * out.shares[k][j];
    }
    out.pivots[i] = std::max(reduced[i][i], 0.0) + noise_in(products[i][i]);
    const double factor = -1 / out.pivots[i];
    for (int j = i + 1; j <= target; ++j) out.shares[i][j] = factor * reduced[i][j];
  }
}

void round_coefficients(const Factors& factors, int order, Roundings& roundings) {
  auto& [scales, whole, excess, widest] = roundings;
  for (size_t i = 0; i < Roundings::kCount; ++i) {
    excess[i] = widest[i] = 0;
    for (int k = order - 1; k >= 0; --k) {
      double ideal = -factors.shares[k][factors.target] * scales[i];
      for (int j = order - 1; j > k; --j) ideal += factors.shares[k][j] * whole[j][i];
      whole[k][i] = ideal + kNoFraction - kNoFraction;
      const double miss = whole[k][i] - ideal;
      excess[i] += factors.pivots[k] * (miss * miss);
      widest[i] = std::max({widest[i], whole[k][i], -1 - whole[k][i]});
    }
  }
}

}  // namespace

template <>
SolveKernels solve_kernels<Tier::kScalar>() {
  return {factor_equations, round_coefficients};
}

}  // namespace mochi::kernels
