// From the numbers in frame headers to places in the audio.
#pragma once

#include <cstdint>
#include <optional>

#include "flac/syntax/frame_header.h"
#include "flac/syntax/stream_header.h"

namespace mochi::flac {

/// How the numbers in a stream's frame headers count.
struct Numbering {
  /// What one step is worth where they count frames. It is 1 in streams from before 2007 whose
  /// blocks vary: those count samples without saying so.
  uint32_t samples_per_step = 1;

  uint64_t first_sample(const FrameHeader& header) const {
    return header.variable_blocks ? header.number : header.number * samples_per_step;
  }
  bool follows(const FrameHeader& before, const FrameHeader& next) const {
    const bool counts_samples = before.variable_blocks || samples_per_step == 1;
    return next.variable_blocks == before.variable_blocks &&
           next.number == before.number + (counts_samples ? before.block_size : 1);
  }
};

/// How far the audio has got, and which frame may come next. A frame's number is not its place
/// where the stream was cut from a longer one, or joined from several.
class Timeline {
 public:
  explicit Timeline(const StreamInfo& info);

  /// The number of the next sample.
  uint64_t position() const { return position_; }
  const Numbering& numbering() const { return numbering_; }
  /// False until a second frame has shown how the numbers count, where STREAMINFO leaves a doubt.
  bool is_settled() const { return is_settled_; }
  bool has_restarted() const { return has_restarted_; }

  /// The sample at which the frame's number puts it, or 0 if that is before the start.
  uint64_t place_of(const FrameHeader& header) const;
  /// The same for the sample after its last.
  uint64_t end_of(const FrameHeader& header) const { return place_of(header) + header.block_size; }
  bool continues_with(const FrameHeader& header) const;

  /// Puts the stream's first frame at sample 0, whatever its number.
  void start_with(const FrameHeader& first);
  /// Takes that back: the numbers are right, so the frames before it are missing.
  void count_from_zero();
  /// Puts a frame whose number starts again `gap` samples after the position.
  void restart_with(const FrameHeader& header, uint64_t gap = 0);

  void advance(const FrameHeader& header);
  /// Moves to where any frame may come next.
  void jump_to(uint64_t position);

 private:
  void anchor(const FrameHeader& header, uint64_t place);

  Numbering numbering_;
  bool states_one_block_size_;
  bool is_settled_ = true;
  bool lacks_start_ = false;
  bool has_restarted_ = false;
  int64_t shift_ = 0;  // From numbers to places.
  uint64_t position_ = 0;
  std::optional<FrameHeader> last_;
};

}  // namespace mochi::flac
