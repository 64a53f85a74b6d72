#pragma once

#include <algorithm>
#include <cstddef>

#include "base/buffer.h"
#include "kernels/matrix/matrix.h"

namespace mochi::predict {

/// The upper triangle of a symmetric matrix, laid out for the matrix kernels.
class Triangle {
 public:
  void resize(size_t size) {
    const size_t tiles = (size + kernels::kMatrixTile - 1) / kernels::kMatrixTile;
    // An odd number of cache lines spreads a column over all sets of the cache.
    shape_ = {size, (tiles | 1) * kernels::kMatrixTile};
    if (const size_t needed = shape_.stride * shape_.stride; needed > values_.size()) {
      // The kernels compute on the padding too, where stray denormals would be slow.
      values_ = Buffer<double>(needed);
      std::fill(values_.begin(), values_.end(), 0);
    }
  }

  kernels::MatrixShape shape() const { return shape_; }
  double* operator[](size_t row) { return &values_[row * shape_.stride]; }
  const double* operator[](size_t row) const { return &values_[row * shape_.stride]; }

 private:
  kernels::MatrixShape shape_{};
  Buffer<double> values_;
};

}  // namespace mochi::predict
