#include "dense/stored/rows.h"

#include <algorithm>

#include "kernels/kernels.h"

namespace mochi::dense {

double* RowWindow::load(std::span<const int32_t> row, Stretch stretch, size_t before,
                        size_t after) {
  values_.resize(before + stretch.size() + after + kernels::kFilterGroup);
  const size_t first = stretch.begin - std::min(stretch.begin, before);
  const size_t end = std::min(stretch.end + after, row.size());
  double* const start = values_.data() + before;
  double* const loaded = start - (stretch.begin - first);
  std::fill(values_.data(), loaded, 0);
  kernels::active().block.to_doubles(row.subspan(first, end - first), loaded);
  std::fill(loaded + (end - first), values_.end(), 0);
  return start;
}

double* RowWindow::load_history(std::span<const int32_t> row, size_t count, size_t room) {
  values_.reserve(count + room + kernels::kFilterGroup);
  return load(row, {row.size(), row.size()}, count, 0);
}

}  // namespace mochi::dense
