#pragma once

#include <optional>

#include "audio/damaged_end.h"
#include "flac/decode/frame_finder.h"
#include "flac/decode/frame_seeker.h"
#include "flac/decode/timeline.h"

namespace mochi::flac {

/// Finds where to go on after damage, and how much silence keeps the timing.
class FrameRecovery {
 public:
  /// `input` is at the first frame. If `follows_damage`, the bytes before it may have held frames.
  FrameRecovery(Input& input, const StreamInfo& info, Timeline& timeline, FrameSeeker& seeker,
                bool follows_damage)
      : input_(input),
        info_(info),
        start_(input.position()),
        follows_damage_(follows_damage),
        timeline_(timeline),
        seeker_(seeker) {}

  /// Whether the frame at the input starts another part, as where files were joined without
  /// encoding them again. A repeat of frames that were already given does not.
  bool starts_again(const FrameHeader& header);

  /// Moves from damage at the offset `from` to the next frame worth having, or to the end, and
  /// gives the number of samples that were lost. Gives nothing while the input expects more.
  std::optional<uint64_t> pass_damage(uint64_t from);

 private:
  struct NextRun {
    uint64_t offset;
    uint64_t place;
  };

  bool is_stray(const FrameHeader& header, uint64_t from) const;
  bool starts_excerpt(uint64_t place) const;
  std::optional<NextRun> peek_next_run();
  uint64_t restart_with(const FrameHeader& header, uint64_t from);
  DamagedEnd damaged_end(uint64_t from) const;
  uint64_t stated_rest() const;
  uint64_t grant_silence(uint64_t samples);

  Input& input_;
  const StreamInfo& info_;
  const uint64_t start_;
  const bool follows_damage_;
  Timeline& timeline_;
  FrameSeeker& seeker_;
  FrameSearch search_;
  uint64_t silence_granted_ = 0;
};

}  // namespace mochi::flac
