// The first look at a file that may be damaged.
#pragma once

#include <optional>

#include "recovery/hosts/host.h"

namespace mochi::recovery {

/// FLAC, unless the file starts or ends as .mochi does.
const Host& host_by_content(Input& file);

/// What is left of a file's structure, and the intact packets of its recovery data.
struct FileScan {
  /// Where to look for packets if the structure is broken: only in the carriers that could be
  /// followed, or in the whole file, which is slower.
  enum class Search : uint8_t { kCarriers, kEverywhere };

  explicit FileScan(Input& file, Search search = Search::kEverywhere);

  /// The file's format. If nothing is left of the structure, the packets' label tells it.
  const Host* host;
  Structure structure;
  std::optional<FoundPackets> found;
};

}  // namespace mochi::recovery
