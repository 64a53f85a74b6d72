// Floats that are integers times a factor, as most are that come from a converter or a file.
#pragma once

#include <bit>
#include <cstdint>
#include <optional>
#include <span>

#include "dense/transform/channel_map.h"
#include "dense/transform/float_layout.h"

namespace mochi::dense {

/// Within these bounds every result is a normal number, so the denormal mode has no say.
constexpr bool is_valid_factor(double factor) { return factor >= 0x1p-64 && factor <= 0x1p64; }

/// The bit pattern of the float that `whole` stands for.
inline uint64_t scale_to_float(int32_t whole, const ScaledChannel& map, FloatLayout layout) {
  const double value = map.divides ? whole / map.factor : whole * map.factor;
  if (layout.bits == 32) return std::bit_cast<uint32_t>(static_cast<float>(value));
  return std::bit_cast<uint64_t>(map.single ? static_cast<float>(value) : value);
}

/// The integer that gives this very pattern, or 0 if there is none.
int32_t scale_to_integer(uint64_t pattern, const ScaledChannel& map, FloatLayout layout);

/// A scale that gives all but a few of the samples.
std::optional<ScaledChannel> find_scale(std::span<const uint64_t> samples, FloatLayout layout);

}  // namespace mochi::dense
