// The residuals of one row: choosing their code's parameters, writing and reading them.
#pragma once

#include <cstdint>
#include <span>

#include "base/bytes.h"
#include "dense/rows/fields.h"
#include "kernels/ans/ans.h"

namespace mochi::dense {

/// Overwrites `residuals`, and the memory after them up to a multiple of 16 values. The output ends
/// on a whole byte.
void write_residuals(BitWriter& out, std::span<int32_t> residuals);

struct ResidualCode {
  size_t shape;
  kernels::AnsStream stream;
};

/// Reads the code's parameters and locates the ANS stream, for the kernel to decode. `in` reads
/// `payload`, which must be followed by Buffer::kSlack readable bytes.
ResidualCode find_residuals(BitReader& in, ByteView payload, std::span<int32_t> residuals);
/// Moves past a stream that has been decoded.
void pass_residuals(BitReader& in, const kernels::AnsStream& stream);

}  // namespace mochi::dense
