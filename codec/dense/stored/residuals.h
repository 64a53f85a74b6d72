// The residuals of one row: choosing their code's parameters, writing and reading them.
#pragma once

#include <cstdint>
#include <span>

#include "base/bytes.h"
#include "dense/rows/fields.h"

namespace mochi::dense {

/// Both functions use the memory after the residuals, up to a multiple of 16 values. This one
/// spoils the residuals, and ends on a whole byte.
void write_residuals(BitWriter& out, std::span<int32_t> residuals);

/// `in` reads `payload`, which has Buffer's slack. Returns the shape of their distribution.
size_t read_residuals(BitReader& in, ByteView payload, std::span<int32_t> residuals);

}  // namespace mochi::dense
