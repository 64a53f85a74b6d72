// Works out what a file's recovery data can repair in it. Nothing is written.
#pragma once

#include <functional>
#include <vector>

#include "recovery/file_scan.h"

namespace mochi::recovery {

/// How a file's recovery data stands to the file's damage.
enum class DataState : uint8_t {
  kAbsent,
  kStale,    ///< It was made for other audio, or for another encoding of this audio.
  kTooWeak,  ///< Some or all of the damage is more than it can correct.
  kEnough,
};

struct RepairPlan {
  DataState data = DataState::kAbsent;
  /// The file with every repair made, if it needed any. Of its packets it has only one, which holds
  /// the place of the recovery data until that is made anew.
  std::optional<Patchwork> file{};
  /// The damage that the repair undoes.
  std::vector<Error> restored{};
  /// The damage that it cannot undo, and leaves out of `file`.
  std::vector<Error> losses{};
  /// Whether the audio, the kept chunks or the format were wrong, and not only some packets.
  bool corrects_covered_data = false;
  /// How much recovery data the file had, so that the repaired file gets as much.
  int percent = 0;
  /// The parts of the damaged file whose bytes the recovery data has checked or restored.
  std::vector<Extent> covered{};
};

/// `is_sound` tells whether all of the file's own checksums hold. That takes decoding, so it is
/// asked only when stale recovery data has to be told from damaged audio.
RepairPlan plan_repair(Input& file, const FileScan& scan, const std::function<bool()>& is_sound);
/// For a file whose own checksums hold: finds the damage that only its recovery data can show.
RepairPlan plan_repair_of_sound_file(Input& file);

}  // namespace mochi::recovery
