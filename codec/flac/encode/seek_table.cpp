#include "flac/encode/seek_table.h"

#include <algorithm>

namespace mochi::flac {
namespace {

constexpr uint64_t kSecondsBetweenPoints = 10;
constexpr size_t kSlotsForUnknownLength = 100;
constexpr size_t kMostSlots = 32768;

}  // namespace

SeekTable::SeekTable(const std::optional<SeekPlan>& plan, uint32_t rate,
                     std::optional<uint64_t> samples) {
  if (plan) {
    targets_ = plan->samples;
    std::sort(targets_.rbegin(), targets_.rend());
    targets_.erase(std::unique(targets_.begin(), targets_.end()), targets_.end());
    slots_ = targets_.size() + plan->placeholders;
  } else {
    targets_ = {0};
    interval_ = kSecondsBetweenPoints * std::max(rate, 8000u);
    slots_ = samples ? *samples / interval_ + (*samples % interval_ != 0 ? 1 : 0)
                     : kSlotsForUnknownLength;
  }
  slots_ = std::min(slots_, kMostSlots);
}

void SeekTable::add_frame(uint64_t first_sample, uint32_t block_size, uint64_t offset) {
  const auto holds_target = [&] {
    return !targets_.empty() && targets_.back() < first_sample + block_size;
  };
  if (holds_target()) points_.push_back({first_sample, offset, block_size});
  while (holds_target()) {
    targets_.back() += interval_;
    if (interval_ == 0) targets_.pop_back();
  }
}

Block SeekTable::to_block() const {
  Bytes body;
  const size_t used = std::min(slots_, points_.size());
  for (size_t slot = 0; slot < slots_; ++slot) {
    // If the stream proved longer than it seemed, the points are thinned out evenly.
    const Point point =
        slot < used ? points_[slot * points_.size() / used] : Point{UINT64_MAX, 0, 0};
    append(body, point.sample, 8, ByteOrder::kBig);
    append(body, point.offset, 8, ByteOrder::kBig);
    append(body, point.block_size, 2, ByteOrder::kBig);
  }
  return {BlockType::kSeekTable, std::move(body)};
}

}  // namespace mochi::flac
