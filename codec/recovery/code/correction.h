#pragma once

#include <vector>

#include "recovery/code/patchwork.h"
#include "recovery/code/piece.h"

namespace mochi::recovery {

struct Correction {
  Patchwork message;
  /// What was wrong in the message and is now right, ascending.
  std::vector<Extent> mended;
  /// Whether some column has more wrong cells than pieces, and so is left as it was.
  bool has_failed = false;
};

/// Finds and restores the wrong cells of `message`, by the pieces in `file`. It holds those cells
/// in memory. A column without any piece goes unchecked.
Correction correct(const Patchwork& message, const FoundPieces& found, Input& file);

}  // namespace mochi::recovery
