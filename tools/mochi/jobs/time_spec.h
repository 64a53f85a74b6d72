#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "audio/audio_stream.h"

namespace mochi::cli {

/// A point in a stream, as --skip and --until take it: a number of samples, or a time such as
/// 1:02:03.5, 2:30, 1.5 or 90s. A leading + counts from --skip, and a leading - from the end.
class TimeSpec {
 public:
  explicit TimeSpec(const std::string& text);

  uint64_t frame(const Description& description, uint64_t skipped) const;
  bool counts_from_end() const { return sign_ == '-'; }

 private:
  std::string text_;
  char sign_ = 0;
  bool is_time_ = false;
  uint64_t whole_ = 0;  // Samples or seconds.
  uint64_t nanoseconds_ = 0;
};

/// Before cutting: says so if the excerpt will lack the time reference that the whole has.
void warn_of_lost_time_reference(const Description& whole, bool writes_tags,
                                 StreamContext& context);

/// Throws if the range lies outside the audio. With neither end, it returns `reader`.
std::unique_ptr<AudioReader> cut(std::unique_ptr<AudioReader> reader,
                                 const std::optional<TimeSpec>& skip,
                                 const std::optional<TimeSpec>& until);
/// A range that `counts_from_end` also fails if the stated length proves too low.
std::unique_ptr<AudioReader> cut(std::unique_ptr<AudioReader> reader, uint64_t first,
                                 std::optional<uint64_t> end, bool counts_from_end);

}  // namespace mochi::cli
