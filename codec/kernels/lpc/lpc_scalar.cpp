#include <cstdlib>

#include "kernels/lpc/lpc.h"
#include "mochi/codes/signed.h"

namespace mochi::kernels {
namespace {

/// The warm-up samples have no residual, and a short slice has none in the last row.
bool is_coded(Slices slices, size_t order, size_t row, size_t lane) {
  return row < slices.length(lane) && slices.start(lane) + row >= order;
}

bool any_residual(const SlicedChannel& channel, const Predictor& predictor, FoldedRow* folded) {
  for (ptrdiff_t row = 0; row < static_cast<ptrdiff_t>(channel.slices.rows()); ++row) {
    PerLane<int64_t> sums{};
    for (int j = 0; j < predictor.order; ++j) {
      const int64_t coefficient = predictor.coefficients[j];
      for (size_t lane = 0; lane < kLaneCount; ++lane) {
        sums[lane] += coefficient * channel.at(row - 1 - j, lane);
      }
    }
    for (size_t lane = 0; lane < kLaneCount; ++lane) {
      const int64_t residual = channel.at(row, lane) - (sums[lane] >> predictor.shift);
      const bool fits = std::abs(residual) <= INT32_MAX;
      if (!fits && is_coded(channel.slices, predictor.order, row, lane)) return false;
      folded[row][lane] = fits ? codes::fold(static_cast<int32_t>(residual)) : 0;
    }
  }
  return true;
}

}  // namespace

template <>
LpcKernels lpc_kernels<Tier::kScalar>() {
  return {any_residual};
}

}  // namespace mochi::kernels
