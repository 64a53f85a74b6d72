#pragma once

#include <chrono>
#include <optional>

#include "platform/interrupts.h"
#include "system/files.h"

namespace mochi::cli {

/// An input that may turn out to be a recording in progress, which an interrupt ends.
class StoppableInput final : public InputFile {
 public:
  using InputFile::InputFile;

  /// From now on Ctrl-C ends this input, and not the program.
  void end_on_interrupt() { stop_.emplace(); }
  bool is_interrupted() const { return stop_ && platform::GracefulStop::is_requested(); }

  size_t read(std::span<uint8_t> into) override;

 private:
  using Clock = std::chrono::steady_clock;

  bool awaits_last_bytes();

  std::optional<platform::GracefulStop> stop_;
  std::optional<Clock::time_point> deadline_;
};

}  // namespace mochi::cli
