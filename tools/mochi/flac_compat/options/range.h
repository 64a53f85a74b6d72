// --skip, --until and --cue.
#pragma once

#include <memory>
#include <optional>
#include <string_view>
#include <utility>

#include "audio/audio_stream.h"

namespace mochi::cli::flac_compat {

/// Digits with an optional fraction, below a billion.
std::optional<double> parse_seconds(std::string_view text);

/// [+|-]SAMPLES or [+|-]MM:SS.SS. Unlike a TimeSpec, a time is multiplied out in floating point and
/// rounded down, which puts every cut on the very sample that flac puts it on.
class Point {
 public:
  explicit Point(std::string_view text);

  char sign() const { return sign_; }
  uint64_t frames(uint32_t rate) const;

 private:
  char sign_ = 0;
  uint64_t samples_ = 0;
  double seconds_ = 0;
};

/// [TRACK.INDEX][-[TRACK.INDEX]].
struct CueRange {
  using Place = std::pair<uint64_t, uint64_t>;

  explicit CueRange(std::string_view text);

  std::optional<Place> from;
  std::optional<Place> to;
};

struct Range {
  std::optional<Point> skip;
  std::optional<Point> until;
  std::optional<CueRange> cue;

  bool is_given() const { return skip || until || cue; }
};

struct Span {
  uint64_t first = 0;
  std::optional<uint64_t> end{};
  bool counts_from_end = false;

  bool is_whole() const { return first == 0 && !end; }
};

/// The frames that `range` means. Throws if it ends before it starts.
Span span_of(const Range& range, const Description& description);

}  // namespace mochi::cli::flac_compat
