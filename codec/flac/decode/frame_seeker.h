#pragma once

#include <functional>
#include <optional>
#include <span>

#include "flac/decode/frame_locator.h"
#include "flac/decode/timeline.h"
#include "flac/syntax/seek_points.h"

namespace mochi::flac {

/// A frame whose place is known both in the file and in the audio.
struct Landmark {
  uint64_t offset = 0;
  uint64_t sample = 0;
  double bytes_per_sample = 0;  ///< Of that frame, or 0 if it was not measured.
};

/// One search for a sample, by the numbers in the frames' headers. It keeps the nearest landmarks
/// on either side of the sample. Afterwards the locator's Input may be anywhere.
class SampleSearch {
 public:
  /// The first sample of a frame.
  using Placer = std::function<uint64_t(const FrameHeader&)>;

  /// `sample` must lie from `low` up to `high`. `block_size` is the stream's largest.
  SampleSearch(FrameLocator& locator, Placer place_of, uint32_t block_size, uint64_t sample,
               const Landmark& low, const Landmark& high);

  /// The nearest frame found that starts at or before the sample.
  const Landmark& low() const { return low_; }
  const Landmark& high() const { return high_; }

  /// Tables are often stale, so a point counts only if its frame is there.
  void narrow_by_table(std::span<const SeekPoint> points);
  /// Comes within a few frames of the sample. Returns false if the numbers prove out of order.
  bool narrow_by_probes();
  /// Looks for a place between two frames at which the numbers start again.
  bool finds_joint(const Landmark& first, Landmark last);

 private:
  std::optional<Landmark> probe(uint64_t offset, uint64_t limit);
  bool finds_joint_by_density(Landmark first, Landmark last);

  FrameLocator& locator_;
  const Placer place_of_;
  const uint64_t block_size_;
  const uint64_t sample_;
  Landmark low_;
  Landmark high_;
};

/// Jumps within a stream where the numbers in its frames can be relied on. They cannot in a file
/// that was cut, or joined from several.
class FrameSeeker {
 public:
  FrameSeeker(FrameLocator& locator, const StreamInfo& info) : locator_(locator), info_(info) {}

  /// The length that the last frame's number implies. None in a pipe or in Ogg.
  std::optional<uint64_t> length_by_numbers(const Timeline& timeline);
  bool ends_at_stated_length(const Timeline& timeline) {
    return length_by_numbers(timeline) == info_.samples;
  }
  /// Whether the numbers seem to count up from the first frame to the last.
  bool is_one_run(const Timeline& timeline);

  /// Moves the input and the timeline on to a few frames before `sample`. They may stay, if that is
  /// near already or the numbers cannot be relied on.
  void jump_towards(uint64_t sample, std::span<const SeekPoint> hints, Timeline& timeline);

 private:
  enum class Numbers : uint8_t { kUntested, kCountUp, kGoBack };

  const std::optional<LocatedFrame>& last_frame();

  FrameLocator& locator_;
  const StreamInfo& info_;
  bool has_read_end_ = false;
  std::optional<LocatedFrame> last_frame_;
  Numbers numbers_ = Numbers::kUntested;
};

}  // namespace mochi::flac
