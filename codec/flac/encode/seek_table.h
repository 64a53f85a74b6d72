// RFC 9639, section 8.5.
#pragma once

#include <optional>
#include <vector>

#include "flac/encode/settings.h"
#include "metadata/metadata.h"

namespace mochi::flac {

inline constexpr size_t kSeekPointBytes = 18;

/// Collects seek points as frames go by. The table's size is fixed before the first frame.
class SeekTable {
 public:
  SeekTable(const std::optional<SeekPlan>& plan, uint32_t rate, std::optional<uint64_t> samples);

  bool empty() const { return slots_ == 0; }
  void add_frame(uint64_t first_sample, uint32_t block_size, uint64_t offset);
  Block to_block() const;

 private:
  struct Point {
    uint64_t sample;
    uint64_t offset;
    uint32_t block_size;
  };

  std::vector<uint64_t> targets_;  // Still to come, the nearest last.
  uint64_t interval_ = 0;          // If not 0, each target that is met yields another.
  size_t slots_ = 0;
  std::vector<Point> points_;
};

}  // namespace mochi::flac
