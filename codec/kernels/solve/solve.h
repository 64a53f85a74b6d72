// Solving the normal equations of one FLAC predictor. They are too small for the tiles of
// matrix/matrix.h to pay, and here every tier rounds alike, so all give the same bits.
#pragma once

#include <array>
#include <cstddef>

#include "kernels/lpc/lpc.h"
#include "kernels/tier.h"

namespace mochi::kernels {

/// The upper triangle of a symmetric matrix. The kernels compute on whole groups of 16 columns, so
/// the other entries of its rows must be initialised.
struct alignas(64) ProductMatrix : std::array<std::array<double, 48>, kMaxOrder + 1> {};

/// The Cholesky (LDL) factorisation of equations whose last variable is the target, which the
/// others are to predict. Its first k rows solve the equations of the first k variables.
struct Factors {
  ProductMatrix shares;                  ///< Above the diagonal, minus the transpose of L.
  std::array<double, kMaxOrder> pivots;  ///< D
  int target;
};

/// A little more than the rounding noise of doubles in a sum of squares.
inline double noise_in(double squares) { return 1e-13 * (squares < 0 ? -squares : squares) + 1e-9; }

/// A predictor, rounded at several scales.
struct alignas(64) Roundings {
  static constexpr size_t kCount = 8;
  using Each = std::array<double, kCount>;

  Each scales;  ///< The input: what each coefficient is multiplied by before it is rounded.
  std::array<Each, kMaxOrder> coefficients;
  Each excess;  ///< What rounding adds to the sum of squares, times the square of the scale.
  Each widest;  ///< The largest of coefficient and -1 - coefficient.
};

struct SolveKernels {
  /// Each pivot is raised by the `noise_in` its variable's squares, and never falls below that,
  /// which keeps a pure tone's equations solvable.
  void (*factor)(const ProductMatrix& products, int target, Factors& out);
  /// Rounds the first `order` coefficients from the last to the first, each making up for the
  /// rounding of those done.
  void (*round)(const Factors& factors, int order, Roundings& roundings);
};

template <Tier>
SolveKernels solve_kernels();

/// A sum with this has no bits left for a fraction, if the other term is below 2^51.
inline constexpr double kNoFraction = 0x1.8p52;

}  // namespace mochi::kernels
