#pragma once

#include <string>
#include <vector>

#include "metadata/metadata.h"
#include "system/command_line.h"

namespace mochi::cli {

/// -T and --picture, which `encode` and `tag` share.
struct TagOptions {
  std::vector<std::string> tags;
  std::vector<Block> pictures;

  void declare(CommandLine& line);
  bool empty() const { return tags.empty() && pictures.empty(); }
  /// A tag replaces those with its key, and a picture the front cover.
  void apply(Metadata& metadata) const;
};

/// Checks a KEY=VALUE from the command line, and returns it in UTF-8.
std::string parse_tag(const std::string& text);

}  // namespace mochi::cli
