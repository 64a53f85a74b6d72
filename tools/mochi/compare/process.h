// Running another program against the clock.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "system/files.h"

namespace mochi::cli::measure {

struct Launch {
  std::vector<std::string> words;  ///< They reach the program as they are: there is no shell.
  fs::path input;
  fs::path output;
  fs::path log;  ///< Takes standard error.
  /// Where the system allows it, the program gets no more, whatever threads it starts.
  unsigned cores = 1;
};

struct Ending {
  double seconds = 0;
  std::optional<std::string> failure{};  ///< In the program's own words, if it had any.
};

/// Whatever the program started ends with it, and a signal that ends mochi ends them all first.
Ending run_process(const Launch& launch);

/// `name` is a path, or is looked for in $PATH. A link that lets mochi stand in for flac is passed
/// over.
std::optional<fs::path> find_program(const std::string& name);
fs::path own_program();

}  // namespace mochi::cli::measure
