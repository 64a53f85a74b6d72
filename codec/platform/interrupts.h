// What happens when the user or the system asks the process to end. Nothing here installs a handler
// or starts a thread unless the program has called `handle_interrupts`.
#pragma once

#include <chrono>

#include "platform/file.h"

namespace mochi::platform {

/// For a program, never for the library. Call it before any thread starts.
void handle_interrupts();

/// A file or a folder that is removed when this is destroyed, or the program is interrupted.
class TemporaryName {
 public:
  /// Register a name first and create it after, so that no interrupt comes between.
  explicit TemporaryName(Path path);
  TemporaryName(const TemporaryName&) = delete;
  TemporaryName& operator=(const TemporaryName&) = delete;
  ~TemporaryName();

  const Path& path() const { return path_; }

 private:
  Path path_;
};

/// While one of these exists, Ctrl-C, a hang-up and a request to terminate only ask the program to
/// stop. One that is repeated some seconds later ends it all the same.
class GracefulStop {
 public:
  GracefulStop();
  GracefulStop(const GracefulStop&) = delete;
  GracefulStop& operator=(const GracefulStop&) = delete;
  ~GracefulStop();

  /// Stays true for the rest of the process.
  static bool is_requested();
  /// Waits until `pipe` can be read without blocking, or a stop is requested.
  static void wait_for_input_or_request(const File& pipe);
  /// Ends the process as the request would have done. Returns if there was none.
  static void obey_request();
};

/// Whether `pipe` can be read without blocking, now or within `patience`.
bool has_input_within(const File& pipe, std::chrono::milliseconds patience);

}  // namespace mochi::platform
