// The fixed distributions of residuals, as tables for the ANS kernels.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "kernels/ans/ans.h"

namespace mochi::dense {

/// Shape 0 is Laplace's distribution. The others are Student's, from heavy tails to nearly normal.
inline constexpr size_t kResidualShapes = 4;

/// Built on first use.
const kernels::AnsModel& ans_model(size_t shape);

/// What a symbol costs under each shape in 256ths of a bit, escapes included, for each context.
struct SymbolCosts {
  using ByShape = std::array<uint16_t, kResidualShapes>;

  const std::array<ByShape, kernels::kMaxAnsSymbols>* by_symbol;
  size_t raw_bits;
};
const std::array<SymbolCosts, kernels::kAnsContexts>& symbol_costs();

}  // namespace mochi::dense
