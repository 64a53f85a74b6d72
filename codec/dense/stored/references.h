#pragma once

#include <cstddef>
#include <vector>

#include "dense/rows/planes.h"

namespace mochi::dense {

/// Up to `count` rows before `row` that promise to help in predicting it.
std::vector<size_t> choose_references(const Planes& planes, size_t row, size_t count);

}  // namespace mochi::dense
