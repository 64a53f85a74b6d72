// The residuals of one row: choosing their code's parameters, writing and reading them.
#pragma once

#include <cstdint>
#include <span>

#include "base/bytes.h"
#include "dense/rows/fields.h"
#include "kernels/ans/ans.h"

namespace mochi::dense {

/// The residuals take the memory after them too, up to a multiple of 16 values. This spoils them,
/// and ends on a whole byte.
void write_residuals(BitWriter& out, std::span<int32_t> residuals);

struct ResidualCode {
  size_t shape;
  kernels::AnsStream stream;
};

/// Reads up to the stream, which the ANS kernel then decodes. `in` reads `payload`, which has
/// Buffer's slack.
ResidualCode find_residuals(BitReader& in, ByteView payload, std::span<int32_t> residuals);
/// Moves past a stream that has been decoded.
void pass_residuals(BitReader& in, const kernels::AnsStream& stream);

}  // namespace mochi::dense
