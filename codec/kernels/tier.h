#pragma once

#include <cstdint>

namespace mochi::kernels {

/// Instruction sets, weakest first. Each family of kernels has one version for each tier.
enum class Tier : uint8_t { kScalar, kNeon, kAvx2, kAvx512 };

}  // namespace mochi::kernels
