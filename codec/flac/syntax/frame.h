// RFC 9639, section 9: a frame, parsed as the specification lays it out.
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

/// After a fault it has no subframes, and `size` tells how far it was parsed.
struct Frame {
  FrameFault fault = FrameFault::kNone;
  FrameHeader header;
  uint64_t offset = 0;  ///< In bytes, as is the size.
  size_t size = 0;
  std::vector<Subframe> subframes{};
  /// Whether a bit is set between the last subframe and the CRC. That is forbidden, but harmless.
  bool has_padding_set = false;

  bool is_sound() const { return fault == FrameFault::kNone; }
};

/// Parses one frame and checks its CRC-16. Where the bytes run out it keeps its place, so a frame
/// that arrives in pieces is still gone through only once.
class FrameParser {
 public:
  explicit FrameParser(const FrameHeader& header)
      : header_(header), position_(uint64_t{8} * header.size) {}

  /// `bytes` start at the header. After FrameFault::kCutShort, it can be called again with more.
  Frame parse(ByteView bytes);

 private:
  void begin_subframe(FrameBits& in);
  void finish_subframe(FrameBits& in);

  FrameHeader header_;
  std::vector<Subframe> subframes_;
  uint64_t position_;  // In bits, as is the next.
  uint64_t subframe_start_ = 0;
  size_t whole_subframes_ = 0;
  PartitionReader partitions_;
};

}  // namespace mochi::flac
