#include <algorithm>

#include "kernels/matrix/matrix.h"

namespace mochi::kernels {
namespace {

/// Adds a[k][i] b[k][j] over k < depth to row[j], for j from i on.
void add_row_products(const double* a, const double* b, size_t depth, MatrixShape shape, size_t i,
                      double* row) {
  for (size_t k = 0; k < depth; ++k, a += shape.stride, b += shape.stride) {
    const double factor = a[i];
    for (size_t j = i; j < shape.size; ++j) row[j] += factor * b[j];
  }
}

void multiply(const double* a, const double* b, size_t depth, MatrixShape shape, double* out) {
  for (size_t i = 0; i < shape.size; ++i, out += shape.stride) {
    std::fill(out + i, out + shape.size, 0);
    add_row_products(a, b, depth, shape, i, out);
  }
}

void eliminate(double* matrix, MatrixShape shape, const double* floors, double* shares) {
  for (size_t i = 0; i < shape.size; ++i) {
    double* row = matrix + i * shape.stride;
    add_row_products(shares, matrix, i, shape, i, row);
    row[i] = std::max(floors[i], row[i]);
    const double factor = -1 / row[i];
    for (size_t j = i + 1; j < shape.size; ++j) shares[i * shape.stride + j] = factor * row[j];
  }
}

}  // namespace

template <>
MatrixKernels matrix_kernels<Tier::kScalar>() {
  return {multiply, eliminate};
}

}  // namespace mochi::kernels
