#pragma once

#include <functional>
#include <memory>

#include "api/engine/transcode.h"
#include "inputs/inputs.h"

namespace mochi::cli {

/// What a verb asks of the engine for each file. A Job does all the rest: names, safety, progress
/// and reports. Several threads call these at once, and more than once for a file.
struct Recipe {
  /// Returns null to pass the file over.
  std::function<std::unique_ptr<AudioReader>(Input&, const Item&, StreamContext&)> open;
  /// Unset if the audio is only to be read.
  std::function<TranscodeRequest(const AudioReader&, const Item&, StreamContext&)> plan{};
  /// Called once all the audio is read.
  std::function<void(Input&, const Item&, const TranscodeResult&, StreamContext&)> conclude{};
  /// Whether a file that was opened needs no work, and is reported as skipped.
  std::function<bool(Input&)> skips{};
  /// Whether the requests have a target.
  bool writes = plan != nullptr;
};

}  // namespace mochi::cli
