// Running another program against the clock.
#pragma once

#include <optional>
#include <string>

#include "platform/child.h"
#include "system/files.h"

namespace mochi::cli {

using platform::Launch;

struct Ending {
  double seconds = 0;
  std::optional<std::string> failure{};  ///< In the program's own words, if it had any.
};

Ending run_process(const Launch& launch);

/// `name` is a path, or is looked for in $PATH. A link that lets mochi stand in for flac is passed
/// over.
std::optional<fs::path> find_program(const std::string& name);
fs::path own_program();

}  // namespace mochi::cli
