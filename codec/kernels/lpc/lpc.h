// Applying a linear predictor to a sliced block.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "kernels/slices/slices.h"
#include "kernels/tier.h"

namespace mochi::kernels {

inline constexpr int kMaxOrder = 32;

/// Predicts a sample as (the sum of coefficients[j] times the sample j + 1 before it) >> shift.
struct Predictor {
  int order = 0;
  int shift = 0;
  std::array<int32_t, kMaxOrder> coefficients{};  ///< Of up to 15 bits, and 0 beyond the order.

  bool operator==(const Predictor&) const = default;
};

/// The rows of history that the kernels read for predictors of up to this order.
constexpr size_t history_for(int order) { return order <= 16 ? 16 : kMaxOrder; }

/// Residuals in zigzag order: 0, -1, 1, -2 and so on.
using FoldedRow = PerLane<uint32_t>;

struct LpcKernels {
  /// Writes the channel's rows of residuals, and may go on to its padded rows. Fails if one is
  /// beyond 31 bits and a sign, which FLAC cannot hold.
  bool (*residual)(const SlicedChannel& channel, const Predictor& predictor, FoldedRow* folded);
};

template <Tier>
LpcKernels lpc_kernels();

}  // namespace mochi::kernels
