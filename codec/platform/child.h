// Running another program.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "platform/file.h"

namespace mochi::platform {

struct Launch {
  std::vector<std::string> words;  ///< They reach the program as they are: there is no shell.
  Path input;                      ///< If empty, there is nothing to read.
  Path output;                     ///< If empty, it is discarded.
  Path log;                        ///< Takes standard error.
  /// Where the system allows it, the program is confined to this many cores.
  unsigned cores = 1;
};

struct ChildEnding {
  double seconds = 0;
  int exit_status = 0;
  /// Why it has no exit status, as in "ended by a signal: Killed".
  std::optional<std::string> mishap{};
};

/// Whatever the program started ends with it, and an interrupt ends them all before this process.
ChildEnding run_child(const Launch& launch);

/// The programs that `name` may mean, in the order of the search path. A path means only itself.
std::vector<Path> programs_named(const std::string& name);

}  // namespace mochi::platform
