#include "jobs/stoppable_input.h"

namespace mochi::cli {

size_t StoppableInput::read(std::span<uint8_t> into) {
  if (stop_) platform::GracefulStop::wait_for_input_or_request(file());
  if (is_interrupted() && !awaits_last_bytes()) return 0;
  return InputFile::read(into);
}

/// The pipe still holds audio, and a recorder that got the same Ctrl-C flushes its own buffer. One
/// that did not get it would go on for ever, hence the deadline.
bool StoppableInput::awaits_last_bytes() {
  using namespace std::chrono_literals;
  if (!deadline_) deadline_ = Clock::now() + 1s;
  return Clock::now() < *deadline_ && platform::has_input_within(file(), 300ms);
}

}  // namespace mochi::cli
