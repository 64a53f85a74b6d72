// The lines, words and times of a cue sheet's text.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include "mochi/error.h"

namespace mochi {

inline constexpr uint32_t kSectorsASecond = 75;
inline constexpr uint64_t kFramesASector = 588;  ///< On a CD.

/// The time of an INDEX, which is a number of frames only once the rate is known.
struct CueTime {
  uint64_t seconds = 0;
  uint32_t parts = 0;
  uint32_t parts_a_second = kSectorsASecond;
  uint64_t frames = 0;  ///< Used instead where the sheet gives the time as a count of frames.

  uint64_t frames_at(uint32_t rate) const {
    return seconds * rate + uint64_t{parts} * rate / parts_a_second + frames;
  }
};

/// Of kind kDamaged.
Error cue_line_error(size_t line_number, const std::string& cause);

class CueLines {
 public:
  /// `text` is UTF-8, with any line ending.
  explicit CueLines(std::string text);
  CueLines(const CueLines&) = delete;

  /// Moves to the next line, or returns false at the end.
  bool next();
  size_t line_number() const { return line_number_; }

  /// The next word of the line, without quotes; empty at its end.
  std::string_view word();
  /// All that is left of the line, without the spaces and the pair of quotes around it.
  std::string text();
  /// The rest of a FILE line. The type is in capitals, or empty.
  std::pair<std::string, std::string> file_name_and_type();
  /// What is left of the line, as it stands. A parser may take a part off its front.
  std::string_view& rest() { return line_; }
  bool at_line_end() const { return line_.empty(); }

  /// `fail` throws an error that names the line, as do `number` and `time` for bad text.
  [[noreturn]] void fail(const std::string& cause) const;
  uint64_t number(std::string_view digits, const std::string& what, uint64_t least,
                  uint64_t most) const;
  /// MM:SS:FF, in sectors; or MM:SS.SS, or a count of frames.
  CueTime time(std::string_view text) const;

 private:
  std::string text_;
  std::string_view unread_ = text_;
  std::string_view line_;  // What is left of the current line.
  size_t line_number_ = 0;
};

}  // namespace mochi
