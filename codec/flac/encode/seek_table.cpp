#include "flac/encode/seek_table.h"

#include <algorithm>

#include "metadata/cue_sheet.h"

namespace mochi::flac {
namespace {

constexpr uint64_t kSecondsBetweenPoints = 10;
constexpr size_t kSlotsForUnknownLength = 100;
constexpr size_t kMostSlots = 32768;

/// A cue sheet that cannot be read is still copied, so it is no reason to fail.
std::vector<uint64_t> cue_index_samples(const Metadata& metadata) {
  std::vector<uint64_t> samples;
  const auto block = std::ranges::find(metadata.blocks, BlockType::kCueSheet, &Block::type);
  if (block == metadata.blocks.end()) return samples;
  try {
    for (const CueTrack& track : read_cue_sheet(block->body).tracks) {
      for (const CueIndex& index : track.indexes) samples.push_back(track.offset + index.offset);
    }
  } catch (const Error&) {
    samples.clear();
  }
  return samples;
}

}  // namespace

SeekTable::SeekTable(const std::optional<SeekPlan>& plan, const Description& description) {
  if (plan) {
    targets_ = plan->samples;
    slots_ = plan->placeholders;
  } else {
    const std::optional<uint64_t> length = description.expected_frames();
    interval_ = kSecondsBetweenPoints * std::max(description.format.rate, 8000u);
    slots_ =
        length ? *length / interval_ + (*length % interval_ != 0 ? 1 : 0) : kSlotsForUnknownLength;
    targets_ = cue_index_samples(description.metadata);
    std::erase_if(targets_, [&](uint64_t sample) {
      return sample % interval_ == 0 || sample >= length.value_or(UINT64_MAX);
    });
  }
  std::sort(targets_.rbegin(), targets_.rend());
  targets_.erase(std::unique(targets_.begin(), targets_.end()), targets_.end());
  slots_ = std::min(slots_ + targets_.size(), kMostSlots);
}

void SeekTable::add_frame(uint64_t first_sample, uint32_t block_size, uint64_t offset) {
  const uint64_t end = first_sample + block_size;
  bool is_wanted = interval_ != 0 && (end - 1) % interval_ < block_size;
  for (; !targets_.empty() && targets_.back() < end; targets_.pop_back()) is_wanted = true;
  if (is_wanted) points_.push_back({first_sample, offset, block_size});
}

Block SeekTable::to_block() const {
  std::vector<SeekPoint> table(slots_);
  // If the stream proved longer than it seemed, the points are thinned out evenly.
  const size_t used = std::min(slots_, points_.size());
  for (size_t slot = 0; slot < used; ++slot) table[slot] = points_[slot * points_.size() / used];
  return {BlockType::kSeekTable, write_seek_points(table)};
}

}  // namespace mochi::flac
