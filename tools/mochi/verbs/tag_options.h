#pragma once

#include <memory>
#include <string>
#include <vector>

#include "audio/audio_stream.h"
#include "system/command_line.h"
#include "system/tag_argument.h"

namespace mochi::cli {

/// -T and --picture, which `encode`, `split` and `tag` share.
struct TagOptions {
  std::vector<std::string> tags;
  std::vector<Block> pictures;

  void declare(CommandLine& line);
  bool empty() const { return tags.empty() && pictures.empty(); }
  /// A tag replaces those with its key, and a picture the front cover.
  void apply(Metadata& metadata) const;
  /// Passes a null reader through.
  std::unique_ptr<AudioReader> applied_to(std::unique_ptr<AudioReader> reader) const;
  /// In more than their order.
  bool would_change(const Metadata& metadata) const;
};

}  // namespace mochi::cli
