// A channel of floats as a row of integers and a remainder of bits. Every bit pattern comes back.
#pragma once

#include <cstdint>
#include <span>

#include "dense/transform/channel_map.h"
#include "dense/transform/float_layout.h"

namespace mochi::dense {

/// Chooses a ScaledChannel or a SplitChannel.
ChannelMap floats_to_row(std::span<const uint64_t> samples, FloatLayout layout,
                         std::span<int32_t> row, BitWriter& remainder);

void row_to_floats(std::span<const int32_t> row, const ChannelMap& map, FloatLayout layout,
                   BitReader& remainder, std::span<uint64_t> samples);

}  // namespace mochi::dense
