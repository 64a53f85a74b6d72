#pragma once

#include <span>
#include <string>
#include <vector>

#include "metadata/metadata.h"
#include "mochi/metadata.h"

namespace mochi {

/// Changes to a file's tags and pictures: first the removals, then the additions.
struct MetadataEdit {
  /// Each replaces the tags with its key, or the pictures of its type.
  Metadata additions{};
  std::vector<std::string> removed_keys{};
  bool removes_tags = false;  ///< All but FLAC's tag for the speakers, which is part of the audio.
  bool removes_pictures = false;

  bool empty() const {
    return additions == Metadata() && removed_keys.empty() && !removes_tags && !removes_pictures;
  }
  /// Returns whether it changed anything. Setting what is there already does not move it.
  bool apply(Metadata& metadata) const;
};

/// Tags and pictures that a caller gives. Throws kUsage for any that no file should hold.
Metadata checked_metadata(const std::vector<std::string>& tags, std::span<const Picture> pictures);

}  // namespace mochi
