#include "system/console.h"

#include <fmt/format.h>

#include <algorithm>
#include <new>

#include "metadata/text.h"
#include "platform/system_error.h"
#include "platform/terminal.h"

namespace mochi::cli {
namespace {

using namespace std::chrono_literals;

constexpr std::string_view kClearLine = "\r\x1b[K";

/// The library's messages name no flags.
std::string_view flag_hint(const platform::SystemError& error) {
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
  if (total == 0 || done == 0)
    return platform::write_message(fmt::format("{}{} so far", kClearLine, size_text(done)));

  constexpr int kWidth = 30;
  const double share = std::min(1.0, static_cast<double>(done) / static_cast<double>(total));
  const auto left =
      static_cast<int64_t>(std::chrono::duration<double>(now - start_).count() * (1 / share - 1));
  platform::write_message(fmt::format("{}[{:<{}}] {:3.0f}%  {}:{:02} left", kClearLine,
                                      std::string(static_cast<size_t>(share * kWidth), '#'), kWidth,
                                      100 * share, left / 60, left % 60));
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
  return error.what();
}

Error current_error() {
  try {
    throw;
  } catch (const platform::SystemError& error) {
    return {error.kind(), error.what() + std::string(flag_hint(error)), error.position()};
  } catch (const Error& error) {
    return error;
  } catch (const std::bad_alloc&) {
    return {ErrorKind::kIo, "out of memory; try fewer threads with -j"};
  } catch (const std::exception& error) {
    return {ErrorKind::kIo, error.what()};
  }
}

}  // namespace mochi::cli
