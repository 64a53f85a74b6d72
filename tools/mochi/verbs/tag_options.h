#pragma once

#include <string>
#include <vector>

#include "metadata/metadata.h"
#include "system/command_line.h"
#include "system/tag_argument.h"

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

}  // namespace mochi::cli
