// The application block that guards kept chunks in FLAC; docs/files.md has the layout.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "metadata/metadata.h"

namespace mochi::containers {

inline constexpr std::string_view kChecksumId = "mocs";

Block checksum_block_for(std::span<const Block> kept);

/// What a file's last checksum block says of its kept chunks.
struct ChunkAudit {
  bool is_damaged = false;
  bool has_lost_blocks = false;  ///< Whole blocks are missing, as when a tag editor removes them.
  /// For each block, whether it holds kept chunks or their checksums, under whatever name.
  std::vector<bool> is_involved;
};

/// Checks the kept chunks against their checksums; a file without a checksum block passes.
/// `is_kept` tells by a block's ID whether it holds kept chunks.
ChunkAudit audit_kept_chunks(std::span<const Block> blocks, bool (*is_kept)(const Block&));

}  // namespace mochi::containers
