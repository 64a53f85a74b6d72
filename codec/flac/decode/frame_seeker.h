#pragma once

#include <optional>

#include "base/input.h"
#include "flac/decode/timeline.h"

namespace mochi::flac {

/// Finds its way in a file by the numbers in its frames.
class FrameSeeker {
 public:
  /// `input` is at the first frame.
  FrameSeeker(Input& input, const StreamInfo& info)
      : input_(input), info_(info), start_(input.position()) {}

  /// Whether the last frame's number puts its end at the length that STREAMINFO states. Never in a
  /// pipe. The input stays where it is.
  bool ends_at_stated_length(const Timeline& timeline);

  /// Moves the input and the timeline on to a few frames before `sample`. Both stay where they are
  /// if that is near already, or if the numbers cannot be relied on. `seek_table` is only a hint.
  void jump_towards(uint64_t sample, ByteView seek_table, Timeline& timeline);

 private:
  struct Landmark {
    uint64_t offset = 0;
    uint64_t sample = 0;
  };
  struct FoundHeader {
    uint64_t offset = 0;
    FrameHeader header;
  };

  std::optional<FoundHeader> next_header(uint64_t limit);
  const std::optional<FoundHeader>& last_header();
  bool can_rely_on_numbers(const Timeline& timeline);
  void narrow_by_table(uint64_t sample, ByteView seek_table, const Timeline& timeline);
  bool narrow_by_probes(uint64_t sample, const Timeline& timeline);
  std::optional<Landmark> probe(uint64_t offset, Timeline timeline);

  Input& input_;
  const StreamInfo info_;
  const uint64_t start_;
  bool has_read_end_ = false;
  std::optional<FoundHeader> last_header_;
  bool numbers_go_back_ = false;
  Landmark low_;  // The sample that is sought lies between these two.
  Landmark high_;
};

}  // namespace mochi::flac
