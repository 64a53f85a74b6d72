#include "flac/decode/decode_batch.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "flac/decode/frame_samples.h"
#include "flac/decode/lane_decoder.h"
#include "kernels/kernels.h"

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

  LaneDecoder lanes;
  bool uses_lanes = false;
  size_t filled = 0;
  for (; decoded_ < frames_.size(); ++decoded_) {
    const size_t lane = decoded_ % kernels::kLaneCount;
    if (lane == 0) {
      const size_t count = std::min(kernels::kLaneCount, frames_.size() - decoded_);
      uses_lanes = LaneDecoder::pays_for(count);
      if (uses_lanes) lanes.decode(all_bytes(), {&frames_[decoded_], count});
    }
    const FrameSpan& frame = frames_[decoded_];
    uint8_t* const pcm = &pcm_[filled];
    if (const std::optional<Planes> planes = uses_lanes ? lanes.finish(lane) : std::nullopt) {
      write_pcm(frame.header, *planes, pcm);
    } else if (!decode_plainly(frame, pcm)) {
      break;
    }
    filled += frame.header.block_size * frame_bytes;
  }
  pcm_.resize(filled);
}

bool DecodeBatch::decode_plainly(const FrameSpan& frame, uint8_t* pcm) const {
  const Frame parsed =
      FrameParser(frame.header).parse(all_bytes().subspan(frame.offset, frame.size));
  return parsed.size == frame.size && decode_frame(parsed, pcm) == FrameFault::kNone;
}

}  // namespace mochi::flac
