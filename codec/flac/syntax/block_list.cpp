#include "flac/syntax/block_list.h"

#include <algorithm>
#include <utility>

#include "mochi/memory.h"

namespace mochi::flac {
namespace {

constexpr uint8_t kLastBlockFlag = 0x80;
constexpr size_t kBlockSizeBytes = 3;
/// Smaller bodies are gathered, to save calls; larger ones are passed as they are, to save memory.
constexpr size_t kGatheredBytes = size_t{64} << 10;

bool is_padding(const ListedBlock& block) { return block.type == BlockType::kPadding; }

Bytes read_body(Input& file, Extent body) {
  file.seek(body.offset);
  Bytes bytes = file.read(body.size);
  if (bytes.size() < body.size) {
    throw Error(ErrorKind::kDamaged, "the file ends within its metadata", {.byte = body.offset});
  }
  return bytes;
}

}  // namespace

std::optional<PlacedBlock> read_block_header(ByteView bytes, uint64_t offset) {
  if (bytes.size() < kBlockHeaderBytes) return std::nullopt;
  const uint64_t size = codes::load_unsigned(&bytes[1], kBlockSizeBytes, ByteOrder::kBig);
  return PlacedBlock{.type = static_cast<BlockType>(bytes[0] & ~kLastBlockFlag),
                     .is_last = (bytes[0] & kLastBlockFlag) != 0,
                     .body = {offset + kBlockHeaderBytes, size}};
}

Bytes write_block_header(BlockType type, uint64_t size, bool is_last) {
  if (size > kMaxBlockBytes) {
    throw Error(ErrorKind::kUnsupported, "FLAC cannot hold tags or a picture of over 16 MiB");
  }
  Bytes header = {
      static_cast<uint8_t>(static_cast<uint8_t>(type) | (is_last ? kLastBlockFlag : 0))};
  append(header, size, kBlockSizeBytes, ByteOrder::kBig);
  return header;
}

bool ListedBlock::is_recovery_data() const {
  return type == BlockType::kApplication && (unread.size > 0 || starts_with(body, kRecoveryId));
}

ListedBlock padding_block(size_t bytes) { return Block{BlockType::kPadding, Bytes(bytes)}; }

uint64_t size_of(std::span<const ListedBlock> blocks) {
  uint64_t size = 0;
  for (const ListedBlock& block : blocks) size += kBlockHeaderBytes + block.size();
  return size;
}

bool fit_by_padding(BlockList& blocks, uint64_t size) {
  if (size_of(blocks) == size) return true;
  BlockList fitted;
  std::optional<size_t> place;
  for (const ListedBlock& block : blocks) {
    if (is_padding(block)) {
      place = fitted.size();
    } else {
      fitted.push_back(block);
    }
  }
  if (const uint64_t used = size_of(fitted); used != size) {
    if (used + kBlockHeaderBytes > size || size - used - kBlockHeaderBytes > kMaxBlockBytes) {
      return false;
    }
    fitted.insert(fitted.begin() + place.value_or(fitted.size()),
                  padding_block(size - used - kBlockHeaderBytes));
  }
  blocks = std::move(fitted);
  return true;
}

void write_blocks(Sink& sink, std::span<const ListedBlock> blocks, const BlockWriting& how) {
  // A block that is too large is refused before anything is written.
  for (const ListedBlock& block : blocks) write_block_header(block.type, block.size(), false);
  Bytes gathered;
  if (how.starts_stream) append(gathered, kSignature);
  for (const ListedBlock& block : blocks) {
    const bool is_last = how.ends_list && &block == &blocks.back();
    append(gathered, write_block_header(block.type, block.size(), is_last));
    const SharedBytes body =
        block.unread.size > 0 ? read_body(*how.file, block.unread) : block.body;
    if (gathered.size() + body.size() <= kGatheredBytes) {
      append(gathered, body);
    } else {
      sink.write(std::exchange(gathered, {}));
      sink.write(body);
    }
  }
  if (!gathered.empty()) sink.write(gathered);
}

Bytes write_blocks(std::span<const ListedBlock> blocks, const BlockWriting& how) {
  MemorySink sink;
  write_blocks(sink, blocks, how);
  return std::move(sink.bytes);
}

}  // namespace mochi::flac
