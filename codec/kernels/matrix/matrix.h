// Symmetric matrices of up to some hundred rows, of which the upper triangle is kept.
#pragma once

#include <cstddef>

#include "kernels/tier.h"

namespace mochi::kernels {

/// The kernels work in tiles, so they run on to multiples of this in both directions, and spoil
/// what lies below the diagonal.
inline constexpr size_t kMatrixTile = 8;

/// Matrices that go into one call have the same stride, a multiple of kMatrixTile.
struct MatrixShape {
  size_t size;
  size_t stride;
};

struct MatrixKernels {
  /// out[i][j] = the sum of a[k][i] b[k][j] over k < depth, for i <= j < size.
  void (*multiply)(const double* a, const double* b, size_t depth, MatrixShape shape, double* out);
  /// Gaussian elimination, in place. It leaves the pivots on the diagonal, raised to `floors` where
  /// they are lower, and sets shares[i][j] = -matrix[i][j] / matrix[i][i] for i < j.
  void (*eliminate)(double* matrix, MatrixShape shape, const double* floors, double* shares);
};

template <Tier>
MatrixKernels matrix_kernels();

}  // namespace mochi::kernels
