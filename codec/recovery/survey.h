#pragma once

#include <optional>

#include "recovery/hosts/host.h"

namespace mochi::recovery {

/// FLAC unless the file starts or ends as .mochi.
const Host& host_by_content(Input& file);

/// A file's structure and its recovery data, however damaged either is.
struct Survey {
  /// Where to look for pieces if the structure is not whole.
  enum class Search : uint8_t { kCarriers, kEverywhere };

  explicit Survey(Input& file, Search search = Search::kEverywhere);

  /// The pieces decide, if nothing is left of the structure.
  const Host* host;
  Outline outline;
  std::optional<FoundPieces> found;
};

}  // namespace mochi::recovery
