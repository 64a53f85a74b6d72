#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "base/buffer.h"

namespace mochi::dense {

/// The frames from `begin` up to `end`.
struct Stretch {
  size_t begin;
  size_t end;

  size_t size() const { return end - begin; }
};

/// A row of a chunk and the earlier rows that help to predict it.
struct Rows {
  std::span<const int32_t> own;
  std::vector<std::span<const int32_t>> references;
  int bits;  ///< The width of a sample.
};

/// Part of a row as doubles, with zeros outside the row.
class RowWindow {
 public:
  /// Loads `stretch`, with `before` samples before it and `after` after. Returns its first sample.
  double* load(std::span<const int32_t> row, Stretch stretch, size_t before, size_t after);
  /// Loads the last `count` samples of `row`, and returns `room` after them.
  double* load_history(std::span<const int32_t> row, size_t count, size_t room);

 private:
  Buffer<double> values_;
};

}  // namespace mochi::dense
