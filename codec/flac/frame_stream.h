#pragma once

#include <optional>

#include "base/pipeline.h"
#include "flac/decode/frame_finder.h"
#include "flac/syntax/stream_header.h"

namespace mochi::flac {

/// The audio of a stream's frames, in order.
///
/// Plain runs of frames are split off unread and decoded in parallel. Whatever is not plain, or
/// proves not to be, is taken one frame at a time with nothing assumed: the first frame after a
/// seek, the last one before a tag, an imitated header, damage.
class FrameStream {
 public:
  /// `input` is at the first frame.
  FrameStream(Input& input, const StreamInfo& info, StreamContext& context);

  /// Empty at the end.
  Pcm read();
  /// The number of the sample that `read` gives next.
  uint64_t position() const { return position_; }
  /// How many followed the last frame.
  uint64_t leftover_bytes() const { return leftover_bytes_; }
  /// Moves to a frame shortly before `sample`, if that is quicker than reading on.
  void seek_near(uint64_t sample);

 private:
  Pcm read_batch();
  Pcm read_one_frame();
  void check_frame(const Frame& frame) const;
  void recover(const Error& error);
  std::optional<Frame> next_usable_frame();
  uint64_t missing_before(uint64_t sample) const;
  bool skip_if_misplaced(const FrameHeader& first);
  uint64_t place_of(const FrameHeader& header) const;
  bool ends_here();
  bool ends_at_stated_length();
  void settle_numbering(const FrameHeader& first);
  Pcm silence();
  std::optional<uint64_t> find_frame_in_sequence(FrameSearch& search, uint64_t limit);

  Input& input_;
  const StreamInfo info_;
  StreamContext& context_;
  const uint64_t start_;
  Numbering numbering_;
  uint64_t origin_ = 0;  // The sample number in the first header, which a cut stream has above 0.
  uint64_t position_ = 0;
  std::optional<FrameHeader> last_read_;   // Of the last frame that was given out,
  std::optional<FrameHeader> last_taken_;  // and the last that went into the pipeline.
  bool stalled_ = false;                   // No batch can be taken until the pipeline is empty.
  bool ended_ = false;
  uint64_t leftover_bytes_ = 0;
  uint64_t silence_owed_ = 0;
  uint64_t silence_given_ = 0;
  FrameSearch search_;
  Pipeline<DecodeBatch> pipeline_;
};

}  // namespace mochi::flac
