#include "flac/decode/decode_batch.h"

#include <algorithm>

#include "flac/decode/lane_decoder.h"
#include "flac/syntax/frame.h"

namespace mochi::flac {

DecodeBatch::DecodeBatch(ByteView bytes, std::vector<FrameSpan> frames)
    : bytes_(bytes.size() + kernels::kRicePadding),
      size_(bytes.size()),
      frames_(std::move(frames)) {
  std::fill(std::copy(bytes.begin(), bytes.end(), bytes_.begin()), bytes_.end(), 0xFF);
}

void DecodeBatch::run() {
  const size_t frame_bytes = frames_.front().header.format().frame_bytes();
  size_t samples = 0;
  for (const FrameSpan& frame : frames_) samples += frame.header.block_size;
  pcm_.resize(samples * frame_bytes);

  LaneDecoder lanes(all_bytes());
  size_t filled = 0;
  for (; decoded_ < frames_.size(); ++decoded_) {
    const size_t lane = decoded_ % kernels::kLaneCount;
    if (lane == 0) {
      lanes.decode({&frames_[decoded_], std::min(kernels::kLaneCount, frames_.size() - decoded_)});
    }
    const FrameSpan& frame = frames_[decoded_];
    if (!lanes.emit(lane, &pcm_[filled]) && !decode_plainly(frame, &pcm_[filled])) break;
    filled += frame.header.block_size * frame_bytes;
  }
  pcm_.resize(filled);
}

bool DecodeBatch::decode_plainly(const FrameSpan& frame, uint8_t* pcm) const {
  const std::optional<Frame> parsed =
      FrameParser(frame.header).parse(all_bytes().subspan(frame.offset, frame.size));
  return parsed && parsed->size == frame.size && decode_frame(*parsed, pcm);
}

}  // namespace mochi::flac
