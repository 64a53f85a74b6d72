#include "flac/syntax/frame.h"

#include <utility>

#include "base/limits.h"
#include "kernels/kernels.h"

namespace mochi::flac {

Frame FrameParser::parse(ByteView bytes) {
  FrameBits in(bytes, position_);
  subframes_.reserve(header_.channels);
  while (in.ok() && whole_subframes_ < header_.channels) {
    if (subframes_.size() == whole_subframes_) begin_subframe(in);
    if (in.ok()) finish_subframe(in);
  }
  Frame frame = {.header = header_};
  frame.has_padding_set = in.read(static_cast<int>(-in.position() % 8)) != 0;
  if (in.skip(16)) {
    const uint16_t crc = kernels::active().checksum.crc16(0, bytes.first(in.position() / 8));
    in.require(crc == 0 || !kVerifyChecksums, FrameFault::kWrongCrc);
  }
  frame.fault = in.fault();
  frame.size = (in.position() + 7) / 8;
  if (frame.is_sound()) frame.subframes = std::move(subframes_);
  position_ = in.checkpoint();
  return frame;
}

void FrameParser::begin_subframe(FrameBits& in) {
  subframe_start_ = in.position();
  Subframe subframe = {
      read_subframe_head(in, header_.bits_of(whole_subframes_), header_.block_size), {}, {}};
  if (subframe.head.has_residual()) {
    subframe.residual.layout =
        read_residual_layout(in, header_.block_size, subframe.head.predictor.order);
  }
  if (in.commit()) subframes_.push_back(std::move(subframe));
  partitions_ = {};
}

void FrameParser::finish_subframe(FrameBits& in) {
  const uint32_t block_size = header_.block_size;
  Subframe& subframe = subframes_.back();
  const SubframeHead& head = subframe.head;
  if (head.has_residual()) {
    partitions_.read(in, block_size, head.predictor.order, subframe.residual);
  }
  while (head.type == SubframeType::kVerbatim && subframe.verbatim.size() < block_size) {
    const int64_t sample = in.read_signed(head.bits);
    if (!in.commit()) return;
    subframe.verbatim.push_back(sample);
  }
  if (!in.ok()) return;
  subframe.size_in_bits = in.position() - subframe_start_;
  ++whole_subframes_;
}

}  // namespace mochi::flac
