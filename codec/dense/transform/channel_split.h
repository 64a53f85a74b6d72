// From interleaved samples of any type to the rows of integers that the methods code, and back.
#pragma once

#include <vector>

#include "audio/pcm.h"
#include "dense/rows/planes.h"
#include "dense/transform/channel_map.h"

namespace mochi::dense {

struct SplitChannels {
  std::vector<ChannelMap> maps;
  Planes rows;
  Bytes remainders;  ///< What the rows leave out of floats.
};

SplitChannels split_channels(const Pcm& pcm, const AudioFormat& format);

Pcm join_channels(const std::vector<ChannelMap>& maps, Planes rows, ByteView remainders,
                  const AudioFormat& format);

}  // namespace mochi::dense
