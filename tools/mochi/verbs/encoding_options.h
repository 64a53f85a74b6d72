#pragma once

#include <optional>

#include "jobs/recipe.h"
#include "system/command_line.h"

namespace mochi::cli {

/// The level and the format, which `encode` and `split` share.
struct EncodingOptions {
  EncodeOptions settings;
  std::optional<FileFormat> format;

  void declare(CommandLine& line);
  /// Settles the format for this audio and this output's name.
  Product product_for(const AudioFormat& audio, const Item& item, StreamContext& context) const;
};

}  // namespace mochi::cli
