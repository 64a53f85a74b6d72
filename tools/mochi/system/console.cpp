#include "system/console.h"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <exception>
#include <new>

#include "metadata/charset.h"
#include "metadata/text.h"
#include "platform/terminal.h"

namespace mochi::cli {
namespace {

using namespace std::chrono_literals;

constexpr std::string_view kOutOfMemory = "out of memory; try fewer threads with -j";
constexpr std::string_view kClearLine = "\r\x1b[K";

/// For a library that allocates by other means than `new`.
bool is_handling_bad_alloc() {
  try {
    if (std::current_exception()) throw;
    return false;
  } catch (const std::bad_alloc&) {
    return true;
  } catch (...) {
    return false;
  }
}

/// The library's messages name no flags.
std::string_view flag_hint(const SystemError& error) {
  if (error.kind() != ErrorKind::kUsage) return "";
  if (error.code() == std::errc::file_exists) return "; use -f to replace it";
  return error.code() == std::errc::is_a_directory ? "; -r takes the files in it" : "";
}

}  // namespace

Console::Console(bool shows_progress)
    : shows_progress_(shows_progress && platform::redrawable_columns()),
      next_drawing_(start_ + 200ms) {}

Console::~Console() {
  if (bar_is_shown_) platform::write_message(kClearLine);
}

void Console::say(std::string_view line) {
  const std::string text = printable(line);
  const std::lock_guard lock(mutex_);
  platform::write_message(fmt::format("{}{}\n", bar_is_shown_ ? kClearLine : "", text));
  bar_is_shown_ = false;
}

void Console::show_progress(uint64_t done, uint64_t total) {
  if (!shows_progress_) return;
  const std::lock_guard lock(mutex_);
  const Clock::time_point now = Clock::now();
  if (now < next_drawing_) return;
  next_drawing_ = now + 100ms;
  bar_is_shown_ = true;
  const std::chrono::duration<double> taken = now - start_;
  // Asked each time, as a window can be resized.
  const unsigned columns = platform::redrawable_columns().value_or(1);
  platform::write_message(
      fmt::format("{}{}", kClearLine, progress_text(done, total, taken.count(), columns)));
}

std::string progress_text(uint64_t done, uint64_t total, double seconds, unsigned columns) {
  constexpr size_t kWidestBar = 30;
  constexpr size_t kNarrowestBar = 5;
  // A line that wrapped could not be cleared, and some terminals wrap on reaching the last column.
  const size_t room = std::max(columns, 1u) - 1;
  if (total == 0 || done == 0) return (size_text(done) + " so far").substr(0, room);

  const double share = std::min(1.0, static_cast<double>(done) / static_cast<double>(total));
  const auto left = static_cast<int64_t>(seconds * (1 / share - 1));
  const std::string figures =
      fmt::format("{:3.0f}%  {}:{:02} left", 100 * share, left / 60, left % 60);
  const size_t around_bar = figures.size() + std::string_view("[] ").size();
  if (room < around_bar + kNarrowestBar) return figures.substr(0, room);
  const size_t width = std::min(room - around_bar, kWidestBar);
  const std::string bar(static_cast<size_t>(share * static_cast<double>(width)), '#');
  return fmt::format("[{:<{}}] {}", bar, width, figures);
}

std::string note_text(const std::string& note) {
  return note.ends_with(kCharsetAdvice) ? note + " with --charset" : note;
}

std::string size_text(uint64_t bytes) {
  if (bytes < 1000) return fmt::format("{} B", bytes);
  auto value = static_cast<double>(bytes) / 1000;
  std::string_view prefixes = "kMGTPE";
  for (; value >= 999.5; prefixes.remove_prefix(1)) value /= 1000;
  return fmt::format("{:.{}f} {}B", value, value < 9.995 ? 2 : value < 99.95 ? 1 : 0, prefixes[0]);
}

std::string time_text(uint64_t frames, uint32_t rate) {
  if (rate == 0) return fmt::format("sample {}", frames);
  const uint64_t seconds = frames / rate;
  const std::string rest = fmt::format("{:02}.{:03}", seconds % 60, frames % rate * 1000 / rate);
  if (seconds < 3600) return fmt::format("{}:{}", seconds / 60, rest);
  return fmt::format("{}:{:02}:{}", seconds / 3600, seconds / 60 % 60, rest);
}

std::string error_text(const Error& error, uint32_t rate) {
  const auto& [byte, frame] = error.position();
  if (byte && frame) {
    return fmt::format("at {} (byte {}): {}", time_text(*frame, rate), *byte, error.what());
  }
  if (frame) return fmt::format("at {}: {}", time_text(*frame, rate), error.what());
  if (byte) return fmt::format("at byte {}: {}", *byte, error.what());
  return note_text(error.what());
}

Error current_error() {
  try {
    throw;
  } catch (const SystemError& error) {
    return {error.kind(), error.what() + std::string(flag_hint(error)), error.position()};
  } catch (const Error& error) {
    return error;
  } catch (const std::bad_alloc&) {
    return {ErrorKind::kIo, std::string(kOutOfMemory)};
  } catch (const std::exception& error) {
    return {ErrorKind::kIo, error.what()};
  }
}

void exit_cleanly_when_out_of_memory() {
  static std::atomic<bool> has_run_out = false;
  std::set_new_handler([] {
    has_run_out = true;
    throw std::bad_alloc();
  });
  static const std::terminate_handler usual = std::set_terminate([] {
    if (!has_run_out && !is_handling_bad_alloc()) usual();
    platform::write_message("mochi: ");
    platform::write_message(kOutOfMemory);
    platform::write_message("\n");
    std::_Exit(static_cast<int>(ErrorKind::kIo));
  });
}

}  // namespace mochi::cli
