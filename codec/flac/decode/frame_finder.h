// Finding frames. Nothing in FLAC says how long one is, and audio can imitate a header.
#pragma once

#include <optional>

#include "base/input.h"
#include "flac/decode/decode_batch.h"
#include "flac/syntax/frame.h"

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

/// Takes as many frames as make a good batch, without decoding them: a frame seems to end where its
/// CRC holds and the next header follows on. Stops before any frame that is less plain than that.
/// `before` is the frame that the first must follow.
DecodeBatch take_batch(Input& input, const AudioFormat& format, const Numbering& numbering,
                       const FrameHeader& before);

/// Whether the input is at its end, or at a tag such as taggers append.
bool ends_stream(Input& input);

/// Parses the frame at the input's position, which stays. Throws if there is none.
Frame peek_frame(Input& input, const AudioFormat& stream);

/// Looks for whole, valid frames in time linear in the bytes passed, however many false ones there
/// are: a search that has wasted too much work passes over candidates until it has earned more.
class FrameSearch {
 public:
  /// Moves to the next frame that starts before `limit`. If there is none, the input is at the
  /// limit or the end.
  std::optional<Frame> next(Input& input, const AudioFormat& stream, uint64_t limit = UINT64_MAX);

 private:
  int64_t credit_ = int64_t{16} << 20;
};

}  // namespace mochi::flac
