#pragma once

#include <array>
#include <cstdint>

namespace mochi {

/// The speaker positions that AudioFormat implies when it has no mask: FLAC's, or none beyond 8.
constexpr uint32_t default_channel_mask(uint32_t channels) {
  constexpr std::array<uint32_t, 9> kMasks = {0, 0x4, 0x3, 0x7, 0x33, 0x607, 0x60F, 0x70F, 0x63F};
  return channels < kMasks.size() ? kMasks[channels] : 0;
}

}  // namespace mochi
