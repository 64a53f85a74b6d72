#pragma once

#include <memory>
#include <vector>

#include "flac/decode/frame_finder.h"
#include "flac/decode/lane_decoder.h"
#include "libflac/decoder/audio_md5.h"
#include "libflac/decoder/client.h"
#include "libflac/decoder/frame_view.h"

namespace mochi::libflac {

/// Decodes the frame at an Input's position, which stays. Once a client has taken many frames in a
/// row, and the next ones can be had without waiting, it decodes 16 at once and keeps the others.
class FrameSupply {
 public:
  /// Gives the frame without its subframes, which are in `view()` if it is sound. `md5` may be
  /// null.
  flac::Frame next(Input& input, ClientSource& client, const AudioFormat& stream, AudioMd5* md5);
  FrameView& view() { return view_; }

  /// The input has moved, and the client may want only a few frames from there.
  void restart();

 private:
  void decode_batch(Input& input, ClientSource& client, const AudioFormat& stream, AudioMd5* md5);
  std::optional<flac::Frame> take_from_batch(const Input& input);
  flac::Frame decode_alone(Input& input, const AudioFormat& stream);

  FrameView view_;
  size_t streak_ = 0;  // Frames since the last restart, or since a batch could not be had.
  size_t last_frame_bytes_ = 0;

  std::vector<flac::Subframe> subframes_;
  flac::FrameSamples samples_;

  std::unique_ptr<flac::LaneDecoder> lanes_;
  Buffer<uint8_t> batch_bytes_;
  std::vector<flac::FrameSpan> batch_;
  uint64_t batch_offset_ = 0;
  size_t next_lane_ = 0;
};

}  // namespace mochi::libflac
