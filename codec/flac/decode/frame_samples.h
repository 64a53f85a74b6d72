// From the subframes of one frame to its samples. This takes whatever the lane decoder declines,
// and is the faster of the two for a few frames.
#pragma once

#include <cstdint>

#include "base/buffer.h"
#include "flac/syntax/frame.h"

namespace mochi::flac {

/// The samples of a frame: a row for each channel, which kernels may overrun to a multiple of 16.
struct Planes {
  int32_t* samples = nullptr;
  size_t stride = 0;

  int32_t* operator[](size_t channel) const { return samples + channel * stride; }
};

/// Turns the channels as stored into left and right. Returns false if a sample then exceeds the
/// bit depth, which a CRC that holds does not rule out.
bool undo_stereo_within_depth(const FrameHeader& header, Planes planes);

void write_pcm(const FrameHeader& header, Planes planes, uint8_t* pcm);

class FrameSamples {
 public:
  /// Returns the frame's own fault, FrameFault::kSampleTooLarge, or none.
  FrameFault decode(const Frame& frame);
  /// They last until the next frame is decoded.
  Planes planes() const { return planes_; }

 private:
  Buffer<int32_t> storage_;
  Planes planes_;
};

/// Both steps at once: decodes a frame and, if there is no fault, writes it as PCM.
FrameFault decode_frame(const Frame& frame, uint8_t* pcm);

}  // namespace mochi::flac
