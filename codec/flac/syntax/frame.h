// A plain decoder of one frame, laid out like the specification. It takes whatever the fast one
// (lane_decoder.h) declines, explains what is wrong with a frame, and is what tests compare with.
#pragma once

#include <vector>

#include "flac/syntax/frame_header.h"
#include "flac/syntax/residual.h"
#include "flac/syntax/subframe.h"

namespace mochi::flac {

struct Subframe {
  SubframeHead head;
  std::vector<int64_t> verbatim;
  Residual residual;
  uint64_t size_in_bits = 0;
};

struct Frame {
  FrameHeader header;
  std::vector<Subframe> subframes;
  size_t size = 0;  ///< In bytes.
};

/// Parses the frame that starts with `header` and checks its CRC-16. `in` starts at the header, and
/// shows after a failure how far parsing got.
Frame read_frame(ByteView bytes, const FrameHeader& header, codes::BitReader& in);
Frame read_frame(ByteView bytes, const FrameHeader& header);

/// Writes the frame's samples as PCM.
void decode_frame(const Frame& frame, uint8_t* pcm);

}  // namespace mochi::flac
