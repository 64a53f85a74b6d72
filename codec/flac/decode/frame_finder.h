// Finding frames by parsing them. Nothing in FLAC says how long one is, and audio can imitate a
// header.
#pragma once

#include <optional>

#include "base/input.h"
#include "flac/decode/frame_samples.h"
#include "flac/syntax/frame.h"

namespace mochi::flac {

/// Whether the input is at its end, or at a tag such as taggers append.
bool ends_stream(Input& input);
bool is_end_or_tag(ByteView next);

/// Parses frames where they lie in an Input, however large they are and however they arrive.
/// It never waits for a byte past a frame's end, and a frame may have any format.
class FramePeeker {
 public:
  /// Parses the frame at the input's position, which stays. `stream` supplies a rate or depth that
  /// the header leaves to STREAMINFO.
  Frame peek(Input& input, const AudioFormat& stream);

  /// Whether that frame was cut short by an input that has yet to be fed the rest. If so, the next
  /// `peek` must be at the same position.
  bool is_waiting() const { return is_waiting_; }
  /// Whether it waits within a frame, and not for its header.
  bool is_within_frame() const { return parser_.has_value(); }

 private:
  Frame parse(ByteView bytes, const AudioFormat& stream);

  std::optional<FrameParser> parser_;
  bool is_waiting_ = false;
};

/// Looks for whole, valid frames in time linear in the bytes passed, however many false ones there
/// are: a search that has wasted too much work passes over candidates until it has earned more.
class FrameSearch {
 public:
  /// Moves to the next frame that starts before `limit`. If there is none, the input is at the
  /// limit or the end, or it expects more, and the search can go on when that is in.
  std::optional<Frame> next(Input& input, const AudioFormat& stream, uint64_t limit = UINT64_MAX);

 private:
  FramePeeker peeker_;
  int64_t credit_ = int64_t{16} << 20;  // In bytes to parse: the largest frame.
};

}  // namespace mochi::flac
