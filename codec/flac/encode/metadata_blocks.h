#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "flac/encode/settings.h"
#include "flac/syntax/stream_header.h"

namespace mochi::flac {

/// The blocks that follow STREAMINFO and the seek table: the Vorbis comment, pictures and the like,
/// kept chunks, and padding. It refers to the metadata's blocks, which must outlive it.
class MetadataBlocks {
 public:
  /// These throw kUnsupported if a block is too large.
  MetadataBlocks(const Metadata& metadata, std::string_view vendor);
  MetadataBlocks(const Description& description, const Settings& settings);
  MetadataBlocks(const MetadataBlocks&) = delete;
  MetadataBlocks& operator=(const MetadataBlocks&) = delete;

  std::span<const BlockView> views() const { return views_; }
  /// Tells two lists apart without keeping either.
  uint64_t hash() const;

  void add_padding(size_t bytes);
  /// Pads the blocks to just `size` bytes, if that is possible.
  bool pad_to(size_t size);

 private:
  void refer_to(const Block& block);
  void keep(Block block);

  std::vector<Block> kept_;  // A body stays where it is when this grows.
  std::vector<BlockView> views_;
};

}  // namespace mochi::flac
