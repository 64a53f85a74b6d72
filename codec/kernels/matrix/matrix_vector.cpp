#include <algorithm>

#include "kernels/matrix/matrix.h"
#include "kernels/vector.h"

namespace mochi::kernels {

MOCHI_VECTOR_BEGIN
namespace {

constexpr size_t kBandRows = 4;

enum class Store : uint8_t { kReplace, kAdd };

/// With 3 vectors, the sums and their operands just fill 16 registers.
template <Store kStore, size_t kVectors>
HWY_INLINE void multiply_tile(const double* a, const double* b, size_t depth, size_t stride,
                              double* out) {
  Doubles sums[kBandRows * kVectors];
#pragma GCC unroll 12
  for (size_t i = 0; i < kBandRows * kVectors; ++i) {
    const double* from = out + i / kVectors * stride + i % kVectors * kDoubleStep;
    sums[i] = kStore == Store::kAdd ? hn::LoadU(kDoubles, from) : hn::Zero(kDoubles);
  }
  for (size_t k = 0; k < depth; ++k, a += stride, b += stride) {
#pragma GCC unroll 12
    for (size_t i = 0; i < kBandRows * kVectors; ++i) {
      sums[i] = hn::MulAdd(hn::Set(kDoubles, a[i / kVectors]),
                           hn::LoadU(kDoubles, b + i % kVectors * kDoubleStep), sums[i]);
    }
  }
#pragma GCC unroll 12
  for (size_t i = 0; i < kBandRows * kVectors; ++i) {
    hn::StoreU(sums[i], kDoubles, out + i / kVectors * stride + i % kVectors * kDoubleStep);
  }
}

/// The kBandRows rows from `top`, from the vector that holds their diagonal on.
template <Store kStore>
HWY_INLINE void multiply_band(const double* a, const double* b, size_t depth, MatrixShape shape,
                              size_t top, double* out) {
  a += top;
  out += top * shape.stride;
  size_t j = top / kDoubleStep * kDoubleStep;
  for (; j + 2 * kDoubleStep < shape.size; j += 3 * kDoubleStep) {
    multiply_tile<kStore, 3>(a, b + j, depth, shape.stride, out + j);
  }
  if (j + kDoubleStep < shape.size) {
    multiply_tile<kStore, 2>(a, b + j, depth, shape.stride, out + j);
  } else if (j < shape.size) {
    multiply_tile<kStore, 1>(a, b + j, depth, shape.stride, out + j);
  }
}

void multiply(const double* a, const double* b, size_t depth, MatrixShape shape, double* out) {
  for (size_t top = 0; top < shape.size; top += kBandRows) {
    multiply_band<Store::kReplace>(a, b, depth, shape, top, out);
  }
}

void eliminate(double* matrix, MatrixShape shape, const double* floors, double* shares) {
  const size_t stride = shape.stride;
  for (size_t top = 0; top < shape.size; top += kBandRows) {
    multiply_band<Store::kAdd>(shares, matrix, top, shape, top, matrix);
    for (size_t i = top; i < std::min(top + kBandRows, shape.size); ++i) {
      double* row = matrix + i * stride;
      double pivot = row[i];
      for (size_t k = top; k < i; ++k) pivot += shares[k * stride + i] * matrix[k * stride + i];
      pivot = std::max(floors[i], pivot);
      const Doubles factor = hn::Set(kDoubles, -1 / pivot);
      for (size_t j = top / kDoubleStep * kDoubleStep; j < shape.size; j += kDoubleStep) {
        Doubles sum = hn::LoadU(kDoubles, row + j);
        for (size_t k = top; k < i; ++k) {
          sum = hn::MulAdd(hn::Set(kDoubles, shares[k * stride + i]),
                           hn::LoadU(kDoubles, matrix + k * stride + j), sum);
        }
        hn::StoreU(sum, kDoubles, row + j);
        hn::StoreU(hn::Mul(sum, factor), kDoubles, shares + i * stride + j);
      }
      row[i] = pivot;
    }
  }
}

}  // namespace
MOCHI_VECTOR_END

template <>
MatrixKernels matrix_kernels<kThisTier>() {
  return {multiply, eliminate};
}

}  // namespace mochi::kernels
