#include "flac/decode/timeline.h"

#include <algorithm>

namespace mochi::flac {
namespace {

constexpr Numbering kCountsSamples = {.samples_per_step = 1};

}  // namespace

Timeline::Timeline(const StreamInfo& info)
    : numbering_{std::max(info.max_block_size, 1u)},
      states_one_block_size_(info.min_block_size == info.max_block_size) {}

uint64_t Timeline::place_of(const FrameHeader& header) const {
  return std::max<int64_t>(static_cast<int64_t>(numbering_.first_sample(header)) + shift_, 0);
}

bool Timeline::continues_with(const FrameHeader& header) const {
  if (!last_) return !lacks_start_;
  return numbering_.follows(*last_, header) ||
         (!is_settled_ && kCountsSamples.follows(*last_, header));
}

void Timeline::start_with(const FrameHeader& first) {
  // Unless it is an old stream of variable blocks, STREAMINFO is careless.
  is_settled_ = states_one_block_size_ || first.variable_blocks;
  if (!is_settled_) numbering_.samples_per_step = first.block_size;
  anchor(first, 0);
}

void Timeline::count_from_zero() {
  lacks_start_ = shift_ != 0;
  shift_ = 0;
}

void Timeline::restart_with(const FrameHeader& header, uint64_t gap) {
  states_one_block_size_ = false;  // It speaks of one of the parts at best.
  start_with(header);
  anchor(header, position_ + gap);
  jump_to(position_);
  has_restarted_ = true;
}

void Timeline::advance(const FrameHeader& header) {
  if (last_ && !is_settled_) {
    is_settled_ = true;
    if (kCountsSamples.follows(*last_, header)) {
      numbering_ = kCountsSamples;
      anchor(header, position_);
    }
  }
  position_ += header.block_size;
  last_ = header;
}

void Timeline::jump_to(uint64_t position) {
  position_ = position;
  last_.reset();
  lacks_start_ = false;
}

void Timeline::anchor(const FrameHeader& header, uint64_t place) {
  shift_ = static_cast<int64_t>(place - numbering_.first_sample(header));
}

}  // namespace mochi::flac
