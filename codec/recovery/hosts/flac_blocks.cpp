#include "recovery/hosts/flac_blocks.h"

#include <algorithm>
#include <set>

#include "base/limits.h"
#include "containers/read/tail.h"

namespace mochi::recovery {
namespace {

bool is_defined_type(BlockType type) {
  return type > BlockType::kStreamInfo && type <= BlockType::kPicture;
}

/// The earliest offset from which a chain of blocks leads to just the end of `extent`. Chance
/// makes one in 2^29 offsets look like the start of a given block.
uint64_t start_of_last_chain(Input& file, Extent extent) {
  constexpr uint64_t kLookbehind = uint64_t{256} << 10;
  std::set<uint64_t> starts = {extent.end()};
  // Further back than the largest block, nothing leads to any of them.
  for (uint64_t end = extent.end();
       end >= extent.offset + flac::kBlockHeaderBytes && end + kMaxBlockBytes >= *starts.begin();) {
    const uint64_t first = end - std::min(end - extent.offset, kLookbehind);
    const ByteView bytes = peek_at(file, first, end - first);
    for (size_t at = bytes.size(); at-- > 0;) {
      const auto block = flac::read_block_header(bytes.subspan(at), first + at);
      if (block && is_defined_type(block->type) && starts.size() <= kMaxChunks &&
          starts.contains(block->body.end())) {
        starts.insert(block->offset());
      }
    }
    end = first + flac::kBlockHeaderBytes - 1;
  }
  return *starts.begin();
}

}  // namespace

std::vector<PlacedBlock> walk_blocks(Input& file, Extent extent, bool stops_at_last) {
  std::vector<PlacedBlock> blocks;
  for (uint64_t at = extent.offset; blocks.size() <= 2 * kMaxChunks;
       at = blocks.back().body.end()) {
    const auto block = flac::read_block_header(peek_at(file, at, flac::kBlockHeaderBytes), at);
    if (!block || block->type == BlockType::kStreamInfo ||
        block->type == flac::kForbiddenBlockType || block->body.end() > extent.end()) {
      break;
    }
    blocks.push_back(*block);
    if (block->is_last && stops_at_last) break;
  }
  return blocks;
}

bool fills(const std::vector<PlacedBlock>& blocks, Extent extent) {
  return (blocks.empty() ? extent.offset : blocks.back().body.end()) == extent.end();
}

std::vector<PlacedBlock> salvage_blocks(Input& file, Extent extent) {
  const uint64_t resumption = start_of_last_chain(file, extent);
  std::vector<PlacedBlock> blocks = walk_blocks(file, Extent::between(extent.offset, resumption));
  blocks.erase(std::ranges::find_if_not(blocks, is_defined_type, &PlacedBlock::type), blocks.end());
  // The damage may have begun within the last of these. Of a Vorbis comment, the tags that are
  // still sound can be told from the others; any other block is given up.
  if (!blocks.empty() && blocks.back().type != BlockType::kVorbisComment) blocks.pop_back();
  for (const PlacedBlock& block : walk_blocks(file, Extent::between(resumption, extent.end()))) {
    blocks.push_back(block);
  }
  return blocks;
}

uint64_t trailing_tag_bytes(Input& file, Extent extent) {
  constexpr uint64_t kId3v1Bytes = 128;
  const auto last = [&](uint64_t end, uint64_t count) {
    return end - extent.offset >= count ? peek_at(file, end - count, count) : ByteView();
  };
  uint64_t end = extent.end();
  if (starts_with(last(end, kId3v1Bytes), "TAG")) end -= kId3v1Bytes;
  const uint64_t ape = containers::ape_tag_bytes(last(end, containers::kApeFooterBytes));
  if (ape <= end - extent.offset) end -= ape;
  return extent.end() - end;
}

}  // namespace mochi::recovery
