#include "flac/decode/batch_queue.h"

#include <algorithm>
#include <utility>

#include "flac/decode/plain_run.h"

namespace mochi::flac {

void BatchQueue::fill(uint64_t horizon, uint64_t least_samples) {
  if (empty()) taken_ = timeline_;
  while (taken_.position() < horizon && !pipeline_.full() && input_.position() != doubtful_frame_) {
    const uint64_t first = taken_.position();
    std::vector<FrameSpan> frames =
        find_plain_run(input_, format_, taken_, std::max(horizon - first, least_samples));
    if (frames.empty()) return;
    for (const FrameSpan& frame : frames) taken_.advance(frame.header);
    const size_t size = frames.back().offset + frames.back().size;
    const size_t pcm_size = (taken_.position() - first) * format_.frame_bytes();
    pipeline_.push(DecodeBatch(input_.peek(size), std::move(frames)), size + pcm_size);
    input_.skip(size);
  }
}

DecodeBatch BatchQueue::pop() {
  DecodeBatch batch = pipeline_.pop();
  if (!batch.undecoded_bytes().empty()) {
    give_back(batch.undecoded_bytes());
    doubtful_frame_ = input_.position();
  }
  return batch;
}

void BatchQueue::give_back(ByteView first) {
  Buffer<uint8_t> bytes(first);
  for (const DecodeBatch& batch : pipeline_.take_all()) bytes.append(batch.all_bytes());
  if (!bytes.empty()) input_.unread(bytes);
}

}  // namespace mochi::flac
