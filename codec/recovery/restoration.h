// Applies a file's recovery data to it.
#pragma once

#include <functional>
#include <vector>

#include "recovery/survey.h"

namespace mochi::recovery {

struct Restoration {
  enum class Data : uint8_t {
    kAbsent,
    kStale,    ///< It is of other audio, or of another encoding.
    kTooWeak,  ///< Some or all of the damage is beyond it.
    kEnough,
  };

  Data data = Data::kAbsent;
  /// The file with all that could be mended, if anything needed it. It has only one of its pieces,
  /// which marks their place and their percentage.
  std::optional<Patchwork> file{};
  std::vector<Error> restored{};
  std::vector<Error> losses{};
  /// Whether more was wrong than the recovery data itself.
  bool mends_contents = false;
  int percent = 0;
  /// The parts of the damaged file that the data vouches for.
  std::vector<Extent> covered{};
};

/// `is_sound` tells whether the file's own checksums all hold. It is asked only in doubt.
Restoration restore(Input& file, const Survey& survey, const std::function<bool()>& is_sound);
/// For a file whose own checksums hold: finds what only its recovery data can show.
Restoration restore_sound_file(Input& file);

}  // namespace mochi::recovery
