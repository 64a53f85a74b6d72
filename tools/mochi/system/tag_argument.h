#pragma once

#include <string>

namespace mochi::cli {

/// Checks a KEY=VALUE from the command line, and returns it in UTF-8.
std::string parse_tag(const std::string& text);

}  // namespace mochi::cli
