#pragma once

#include <optional>
#include <vector>

#include "audio/audio_stream.h"
#include "flac/encode/settings.h"
#include "flac/syntax/seek_points.h"

namespace mochi::flac {

/// Collects seek points as frames go by. The table's size is fixed before the first frame.
class SeekTable {
 public:
  /// Without a plan there is a point for every 10 seconds, and for each index of the cue sheet.
  SeekTable(const std::optional<SeekPlan>& plan, const Description& description);

  bool empty() const { return slots_ == 0; }
  void add_frame(uint64_t first_sample, uint32_t block_size, uint64_t offset);
  Block to_block() const;

 private:
  std::vector<uint64_t> targets_;  // Samples that are still to get a point, the nearest last.
  uint64_t interval_ = 0;          // If not 0, each multiple of it gets a point too.
  size_t slots_ = 0;
  std::vector<SeekPoint> points_;
};

}  // namespace mochi::flac
