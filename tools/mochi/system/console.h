#pragma once

#include <chrono>
#include <cstdint>
#include <mutex>
#include <string>
#include <string_view>

#include "mochi/error.h"

namespace mochi::cli {

/// Standard error, shared by all threads: lines of text, with a progress bar below them if it is a
/// terminal and the work takes a while.
class Console {
 public:
  explicit Console(bool shows_progress);
  ~Console();

  /// Control codes in `line`, which may hold text from a file, are escaped.
  void say(std::string_view line);
  bool shows_progress() const { return shows_progress_; }
  /// `done` of `total`, in any unit; a total of 0 is unknown, and `done` then counts bytes.
  void show_progress(uint64_t done, uint64_t total);

 private:
  using Clock = std::chrono::steady_clock;

  const bool shows_progress_;
  const Clock::time_point start_ = Clock::now();
  std::mutex mutex_;
  Clock::time_point next_drawing_;
  bool bar_is_shown_ = false;
};

/// The progress bar after `seconds` of work, for a terminal of this width.
std::string progress_text(uint64_t done, uint64_t total, double seconds, unsigned columns);
/// Adds to a library message the program's flag that it refers to, since the library names none.
std::string note_text(const std::string& note);
/// Such as "5.31 MB".
std::string size_text(uint64_t bytes);
/// Such as "3:07.250", with hours if there are any.
std::string time_text(uint64_t frames, uint32_t rate);
/// The cause and the position. With a `rate` of 0, frames are not turned into time.
std::string error_text(const Error& error, uint32_t rate = 0);

/// The exception that is being handled, as an Error.
Error current_error();

/// Memory can run out where nothing may throw, or again while that is being reported. From now on
/// that ends the program with a message and status 4, and not with an abort.
void exit_cleanly_when_out_of_memory();

}  // namespace mochi::cli
