#pragma once

#include "api/formats/target.h"
#include "inputs/inputs.h"
#include "system/command_line.h"

namespace mochi::cli {

/// The level and the format, which `encode` and `split` share.
struct EncodingOptions {
  Target settings;                 ///< All but the format.
  const Format* format = nullptr;  ///< That of --format.

  void declare(CommandLine& line);
  /// Settles the format for this audio and this output's name.
  Target target_for(const AudioFormat& audio, const Item& item, StreamContext& context) const;
  Target target_in(const Format& chosen) const;
};

}  // namespace mochi::cli
