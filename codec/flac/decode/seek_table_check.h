#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "flac/syntax/seek_points.h"

namespace mochi::flac {

/// Compares a seek table with the frames, as they pass in order from the first.
class SeekTableCheck {
 public:
  explicit SeekTableCheck(std::vector<SeekPoint> points) : points_(std::move(points)) {
    std::erase_if(points_, [](const SeekPoint& point) { return point.is_placeholder(); });
    std::ranges::sort(points_, {}, &SeekPoint::sample);
  }

  void pass_frame(uint64_t first_sample, size_t size) {
    for (; next_ < points_.size() && points_[next_].sample <= first_sample; ++next_) {
      if (points_[next_].sample == first_sample && points_[next_].offset == offset_) ++confirmed_;
    }
    offset_ += size;
  }

  /// The points that have not led to the frame that they name.
  size_t strays() const { return points_.size() - confirmed_; }

 private:
  std::vector<SeekPoint> points_;
  size_t next_ = 0;
  size_t confirmed_ = 0;
  uint64_t offset_ = 0;
};

}  // namespace mochi::flac
