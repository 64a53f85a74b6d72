// RFC 9639, section 8.1: the list of metadata blocks between a stream's signature and its frames.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "base/extent.h"
#include "base/input.h"
#include "metadata/metadata.h"

namespace mochi::flac {

inline constexpr std::string_view kSignature = "fLaC";
inline constexpr size_t kBlockHeaderBytes = 4;
/// No block has this type, because a frame's sync code would read as it.
inline constexpr auto kForbiddenBlockType = static_cast<BlockType>(127);
/// The ID of the application blocks that hold recovery data.
inline constexpr std::string_view kRecoveryId = "mocr";

/// What a block's header says, and so where the block lies in its file.
struct PlacedBlock {
  BlockType type;
  bool is_last;
  Extent body;

  uint64_t offset() const { return body.offset - kBlockHeaderBytes; }
};

/// Reads the header at the start of `bytes`, which lie at `offset` in their file. Gives nothing if
/// they are too few. Any type is taken.
std::optional<PlacedBlock> read_block_header(ByteView bytes, uint64_t offset = 0);
/// Throws kUnsupported if `size` does not fit the header's 24 bits.
Bytes write_block_header(BlockType type, uint64_t size, bool is_last);

/// A block of a list. Padding and recovery data can be very large and are never looked into, so
/// when a list is read their bodies are left in the file, and `unread` says where.
struct ListedBlock : Block {
  ListedBlock(Block block, Extent left_in_file = {})
      : Block(std::move(block)), unread(left_in_file) {}

  Extent unread;

  uint64_t size() const { return body.size() + unread.size; }
  bool is_recovery_data() const;
  bool operator==(const ListedBlock&) const = default;
};

/// All the blocks of a stream in their order: STREAMINFO, padding and unknown types too. A list
/// that was read is written as the same bytes.
using BlockList = std::vector<ListedBlock>;

ListedBlock padding_block(size_t bytes);

/// The bytes that the blocks take, with their headers.
uint64_t size_of(std::span<const ListedBlock> blocks);

/// Makes the blocks take just `size` bytes, by joining their padding into one block of the right
/// size in the place of the last. Returns false, and changes nothing, if no padding would do.
bool fit_by_padding(BlockList& blocks, uint64_t size);

/// How a run of blocks is to be written.
struct BlockWriting {
  bool starts_stream = true;  ///< The signature comes first.
  bool ends_list = true;      ///< The last block is marked as the last.
  Input* file = nullptr;      ///< Where the bodies that were left unread are. Its position moves.
};
void write_blocks(Sink& sink, std::span<const ListedBlock> blocks, const BlockWriting& how = {});
Bytes write_blocks(std::span<const ListedBlock> blocks, const BlockWriting& how = {});

}  // namespace mochi::flac
