#pragma once

#include <cstdint>

namespace mochi::kernels {

/// Instruction sets, weakest first. Each family of kernels has one version for each tier.
/// kSimd128 is whichever the build is for of SSE4, NEON and WebAssembly's SIMD.
enum class Tier : uint8_t { kScalar, kSimd128, kAvx2, kAvx512 };

}  // namespace mochi::kernels
