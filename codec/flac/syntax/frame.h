// A plain decoder of one frame, laid out like the specification. It takes whatever the fast one
// (lane_decoder.h) declines, explains what is wrong with a frame, and is what tests compare with.
#pragma once

#include <optional>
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

/// Parses one frame and checks its CRC-16. Where the bytes run out it keeps its place, so a frame
/// that arrives in pieces is still gone through only once.
class FrameParser {
 public:
  explicit FrameParser(const FrameHeader& header)
      : frame_{header, {}}, position_(uint64_t{8} * header.size) {}

  /// `bytes` start at the header. Gives nothing if there is a fault; if that is `ran_out`, it can
  /// be called again with more.
  std::optional<Frame> parse(ByteView bytes);

  const char* fault() const { return fault_; }
  bool ran_out() const { return ran_out_; }
  size_t bytes_parsed() const { return position_ / 8; }

 private:
  void begin_subframe(FrameBits& in);
  void finish_subframe(FrameBits& in);

  Frame frame_;
  uint64_t position_;  // In bits, as is the next.
  uint64_t subframe_start_ = 0;
  size_t whole_subframes_ = 0;
  PartitionReader partitions_;
  const char* fault_ = nullptr;
  bool ran_out_ = false;
};

/// Writes the frame's samples as PCM. Returns false if one exceeds the bit depth, which a CRC that
/// holds does not rule out.
bool decode_frame(const Frame& frame, uint8_t* pcm);

}  // namespace mochi::flac
