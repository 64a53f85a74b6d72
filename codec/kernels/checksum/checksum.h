#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "kernels/tier.h"

namespace mochi::kernels {

using Md5State = std::array<uint32_t, 4>;
inline constexpr Md5State kMd5Start = {0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476};
inline constexpr size_t kMd5BlockBytes = 64;
inline constexpr size_t kMd5Lanes = 16;

/// One of several messages that are hashed side by side.
struct Md5Lane {
  Md5State* state;
  const uint8_t* data;
};

struct ChecksumKernels {
  /// Continues FLAC's CRC-16 (x^16 + x^15 + x^2 + 1, most significant bit first).
  uint16_t (*crc16)(uint16_t crc, std::span<const uint8_t> bytes);
  /// Advances each of up to kMd5Lanes messages by `blocks` blocks.
  void (*md5)(std::span<const Md5Lane> lanes, size_t blocks);
  /// The offset of the first FLAC sync code (0xFFF8 or 0xFFF9), or the size if there is none.
  size_t (*find_sync)(std::span<const uint8_t> bytes);
};

template <Tier>
ChecksumKernels checksum_kernels();

}  // namespace mochi::kernels
