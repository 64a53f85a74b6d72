#pragma once

#include <optional>

#include "audio/read_ahead.h"
#include "flac/decode/appended_info.h"
#include "flac/decode/batch_queue.h"
#include "flac/decode/frame_finder.h"
#include "flac/decode/frame_seeker.h"
#include "flac/decode/seek_table_check.h"
#include "flac/recover/frame_recovery.h"
#include "flac/syntax/stream_header.h"

namespace mochi::flac {

/// The audio of a stream's frames, in order.
///
/// Plain runs of frames go through the BatchQueue. Whatever is not plain, or proves not to be, is
/// taken one frame at a time with nothing assumed: the last one before a tag, one that has not all
/// arrived, an imitated header, damage.
class FrameStream {
 public:
  /// `input` is at the first frame. `follows_damage` says that the header had to be rebuilt.
  FrameStream(Input& input, FrameLocator& locator, const StreamInfo& info, bool follows_damage,
              StreamContext& context);

  /// Whole frames, which hold about `wanted_samples` or one batch. Empty at the end, or while the
  /// input expects more.
  Pcm read(size_t wanted_samples);
  /// The number of the sample that `read` gives next.
  uint64_t position() const { return timeline_.position(); }
  /// Moves to the frame that holds `sample`, or to one shortly before it.
  void seek_near(uint64_t sample, std::span<const SeekPoint> hints);

  /// The length that the numbers of the first and last frames imply, if the input can show it.
  std::optional<uint64_t> length_by_numbers();
  /// Whether the frames between those two seem to count up without starting again.
  bool is_one_run() { return seeker_.is_one_run(timeline_); }
  /// Notes at the end if any of these miss their frames, unless there was a seek or damage.
  void check_seek_table(std::vector<SeekPoint> points) { table_check_.emplace(std::move(points)); }

  bool has_met_damage() const { return damage_.has_value(); }
  /// How many bytes of no known use followed the last frame.
  uint64_t leftover_bytes() const { return leftover_bytes_; }
  /// STREAMINFO as a patch after the last frame has it.
  const std::optional<AppendedInfo>& appended_info() const { return appended_info_; }

 private:
  enum class State : uint8_t { kAtStart, kInFrames, kInDamage, kInTrailer, kEnded };

  // Each step gives audio, which may be none; or nothing if it has to wait for the input.
  std::optional<Pcm> step(uint64_t horizon);
  std::optional<Pcm> begin();
  std::optional<Pcm> read_one_frame();
  std::optional<Pcm> pass_damage();
  std::optional<Pcm> pass_trailer();

  Pcm read_batch();
  Pcm decode(const Frame& frame);
  void advance(const FrameHeader& header, size_t size);
  bool may_restart_with(const FrameHeader& header);
  void meet_no_frame(FrameFault fault);
  void meet_damage(const char* cause, uint64_t byte);
  [[noreturn]] void refuse(const char* cause) const;
  Pcm silence();
  bool pass_frames_before(uint64_t sample);

  Input& input_;
  FrameLocator& locator_;
  const StreamInfo& info_;
  StreamContext& context_;
  State state_ = State::kAtStart;
  Timeline timeline_;
  ReadAhead read_ahead_;
  FramePeeker peeker_;
  FrameSeeker seeker_;
  FrameRecovery recovery_;
  std::optional<SeekTableCheck> table_check_;
  std::optional<Error> damage_;  // What is being passed over, or was last.
  uint64_t silence_owed_ = 0;
  FrameSearch trailer_search_;
  uint64_t trailer_start_ = 0;
  bool trailer_is_tag_ = false;
  std::optional<AppendedInfo> appended_info_;
  uint64_t leftover_bytes_ = 0;
  BatchQueue batches_;
};

}  // namespace mochi::flac
