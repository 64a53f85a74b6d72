#pragma once

#include <optional>
#include <string>
#include <vector>

#include "analyze/anatomy.h"
#include "analyze/findings.h"
#include "inputs/inputs.h"

namespace mochi::cli {

struct Analysis {
  std::string file;
  std::string input_kind;  ///< Such as "WAV" or "Ogg FLAC".
  /// Set for an uncompressed input. The fields below then describe its default encoding.
  bool was_encoded_here;
  bool is_flac;
  AudioFormat format;
  uint64_t frames;
  uint64_t bytes;
  Anatomy anatomy;
  std::vector<Finding> findings;

  uint64_t samples() const { return frames * format.channels; }
};

/// Reads the input twice, from a temporary file if it is a pipe or must be encoded first. Gives
/// nothing for an item that is passed over.
std::optional<Analysis> analyze(const Item& item, StreamContext& context);

}  // namespace mochi::cli
