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
  /// Removes all tags but FLAC's channel mask, which is part of the audio's format.
  bool removes_tags = false;
  bool removes_pictures = false;

  bool empty() const {
    return additions == Metadata() && removed_keys.empty() && !removes_tags && !removes_pictures;
  }
  /// Returns whether anything changed. Setting a tag to its present value does not reorder the
  /// tags.
  bool apply(Metadata& metadata) const;
};

/// Tags and pictures that a caller gives. Throws kUsage for any that no file should hold.
/// A picture that is among the `present` blocks of the file passes, so that it can be handed back.
Metadata checked_metadata(const std::vector<std::string>& tags, std::span<const Picture> pictures,
                          std::span<const Block> present = {});

}  // namespace mochi
