#include "flac/encode/metadata_blocks.h"

#include <xxhash.h>

#include <utility>

#include "containers/envelope/envelope_blocks.h"
#include "containers/envelope/foreign_blocks.h"
#include "flac/syntax/channel_mask_tag.h"

namespace mochi::flac {

MetadataBlocks::MetadataBlocks(const Metadata& metadata, std::string_view vendor) {
  keep({BlockType::kVorbisComment, write_vorbis_comment(metadata.tags, vendor)});
  for (const Block& block : metadata.blocks) refer_to(block);
}

MetadataBlocks::MetadataBlocks(const Description& description, const Settings& settings) {
  Metadata comment = {.tags = description.metadata.tags, .blocks = {}};
  tag_channel_mask(comment, description.format);
  keep({BlockType::kVorbisComment, write_vorbis_comment(comment.tags)});
  for (const Block& block : description.metadata.blocks) refer_to(block);
  if (!settings.stores_plain_envelope && containers::has_plain_envelope(description)) return;
  std::vector<Block> chunks = containers::envelope_to_blocks(description);
  if (!settings.adds_chunk_checksums && !chunks.empty() &&
      containers::is_foreign_block(chunks[0])) {
    chunks.pop_back();  // The checksums come last.
  }
  for (Block& block : chunks) keep(std::move(block));
}

uint64_t MetadataBlocks::hash() const {
  uint64_t hash = 0;
  for (const auto& [type, body] : views_) {
    hash = XXH3_64bits_withSeed(body.data(), body.size(), hash + static_cast<uint8_t>(type));
  }
  return hash;
}

void MetadataBlocks::add_padding(size_t bytes) { keep({BlockType::kPadding, Bytes(bytes)}); }

bool MetadataBlocks::pad_to(size_t size) {
  const size_t used = size_of(views_);
  if (used == size) return true;
  if (used + kBlockHeaderBytes > size || size - used - kBlockHeaderBytes > kMaxBlockBytes) {
    return false;
  }
  add_padding(size - used - kBlockHeaderBytes);
  return true;
}

void MetadataBlocks::refer_to(const Block& block) {
  if (block.body.size() > kMaxBlockBytes) {
    throw Error(ErrorKind::kUnsupported, "FLAC cannot hold tags or a picture of over 16 MiB");
  }
  views_.push_back({block.type, block.body});
}

void MetadataBlocks::keep(Block block) { refer_to(kept_.emplace_back(std::move(block))); }

}  // namespace mochi::flac
