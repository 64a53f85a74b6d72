#include "flac/syntax/stream_header.h"

#include <algorithm>
#include <iterator>
#include <utility>

#include "base/limits.h"
#include "flac/syntax/comment_size.h"
#include "mochi/codes/bit_reader.h"
#include "mochi/codes/bit_writer.h"

namespace mochi::flac {
namespace {

constexpr uint8_t kLastBlock = 0x80;
constexpr auto kForbiddenType = static_cast<BlockType>(127);

bool holds_recovery_data(BlockType type, ByteView body) {
  return type == BlockType::kApplication && starts_with(body, kRecoveryId);
}

/// Reads one block after another. If it throws, the input is still at the faulty one.
class BlockReader {
 public:
  BlockReader(Input& input, StreamHeader& header) : input_(input), header_(header) {}

  void read_all() {
    const uint64_t start = input_.position();
    for (size_t count = 0; !read_block(count == 0); ++count) {
      // Twice the limits, as kept chunks grow a little when they are put into blocks.
      if (count > 2 * kMaxChunks || input_.position() - start > 2 * kMaxMetadataBytes) {
        throw Error(ErrorKind::kUnsupported, "there is more metadata than mochi takes",
                    {.byte = input_.position()});
      }
    }
    if (!has_info_) throw Error(ErrorKind::kDamaged, "STREAMINFO is missing", {.byte = start});
  }

 private:
  /// Returns whether it was the last.
  bool read_block(bool is_first) {
    require_bytes(kBlockHeaderBytes);
    BlockHeader block = BlockHeader::read(input_.peek(kBlockHeaderBytes).data());
    if (block.type == kForbiddenType || (block.type == BlockType::kStreamInfo && has_info_)) {
      fail("a metadata block has a type that cannot stand there");
    }
    // Only the first is measured, as that may look through all the rest.
    if (block.type == BlockType::kVorbisComment && !std::exchange(has_comment_, true)) {
      const size_t size = true_comment_size(input_, block, header_.info.format);
      if (std::exchange(block.size, size) != size) {
        header_.tolerated_faults.emplace_back("the block of tags misstates its size");
      }
    }
    require_bytes(kBlockHeaderBytes + block.size);
    if (block.type == BlockType::kStreamInfo) {
      if (!is_first) header_.tolerated_faults.emplace_back("STREAMINFO is not the first block");
      take_stream_info(input_.peek(kBlockHeaderBytes + block.size).subspan(kBlockHeaderBytes));
      input_.skip(kBlockHeaderBytes + block.size);
    } else if (block.type == BlockType::kPadding) {
      header_.padding += block.size;
      input_.skip(kBlockHeaderBytes + block.size);
    } else if (const ByteView start =
                   input_.peek(kBlockHeaderBytes + std::min(block.size, kRecoveryId.size()));
               holds_recovery_data(block.type, start.subspan(kBlockHeaderBytes))) {
      header_.recovery_blocks.push_back({input_.position() + kBlockHeaderBytes, block.size});
      input_.skip(kBlockHeaderBytes + block.size);
    } else {
      input_.skip(kBlockHeaderBytes);
      Bytes body(block.size);
      input_.read(body);
      take_block({block.type, std::move(body)}, header_);
    }
    return block.is_last;
  }

  void take_stream_info(ByteView body) {
    if (body.size() < kStreamInfoBytes) fail("STREAMINFO is too short");
    header_.info = read_stream_info(body);
    if (header_.info.format.bits < 4) fail("STREAMINFO has fewer than 4 bits");
    has_info_ = true;
  }

  /// A file's size tells without reading, which spares a large block a copy.
  void require_bytes(size_t count) {
    const std::optional<uint64_t> size = input_.size();
    const bool is_small = count <= kBlockHeaderBytes + kStreamInfoBytes;
    if (size && !is_small ? input_.position() + count > *size : input_.peek(count).size() < count) {
      fail("the file ends within its metadata");
    }
  }

  [[noreturn]] void fail(const char* cause) const {
    throw Error(ErrorKind::kDamaged, cause, {.byte = input_.position()});
  }

  Input& input_;
  StreamHeader& header_;
  bool has_info_ = false;
  bool has_comment_ = false;
};

void take_comment(ByteView body, StreamHeader& header) {
  std::vector<std::string>& tags = header.metadata.tags;
  VorbisComment comment = read_vorbis_comment(body, kMaxTags - tags.size());
  header.vendor = std::move(comment.vendor);
  std::ranges::move(comment.tags, std::back_inserter(tags));
  header.has_leftovers |= comment.has_leftovers;
  std::vector<std::string>& faults = header.tolerated_faults;
  if (!comment.problem.empty() && (faults.empty() || faults.back() != comment.problem)) {
    faults.push_back(std::move(comment.problem));
  }
}

}  // namespace

BlockHeader BlockHeader::read(const uint8_t* bytes) {
  return {static_cast<BlockType>(bytes[0] & ~kLastBlock), (bytes[0] & kLastBlock) != 0,
          static_cast<size_t>(codes::load_unsigned(bytes + 1, 3, ByteOrder::kBig))};
}

void BlockHeader::append_to(Bytes& bytes) const {
  bytes.push_back(static_cast<uint8_t>(type) | (is_last ? kLastBlock : 0));
  append(bytes, size, 3, ByteOrder::kBig);
}

void take_block(Block block, StreamHeader& header) {
  if (holds_recovery_data(block.type, block.body)) {
    header.recovery_blocks.emplace_back();  // It was salvaged, and has no place to be copied from.
    return;
  }
  switch (block.type) {
    case BlockType::kPadding: header.padding += block.body.size(); break;
    case BlockType::kSeekTable: header.seek_table = std::move(block); break;
    case BlockType::kVorbisComment:
      // There should be only one, but taggers have left several, and empty ones.
      if (!block.body.empty()) take_comment(block.body, header);
      break;
    default: header.metadata.blocks.push_back(std::move(block));
  }
}

StreamInfo read_stream_info(ByteView body) {
  if (body.size() < kStreamInfoBytes) throw Error(ErrorKind::kDamaged, "STREAMINFO is too short");
  codes::BitReader in(body);
  StreamInfo info;
  info.min_block_size = static_cast<uint32_t>(in.read(16));
  info.max_block_size = static_cast<uint32_t>(in.read(16));
  info.min_frame_size = static_cast<uint32_t>(in.read(24));
  info.max_frame_size = static_cast<uint32_t>(in.read(24));
  info.format.rate = static_cast<uint32_t>(in.read(20));
  info.format.channels = static_cast<uint16_t>(in.read(3) + 1);
  info.format.bits = static_cast<uint8_t>(in.read(5) + 1);
  info.samples = in.read(36);
  for (uint8_t& byte : info.md5) byte = static_cast<uint8_t>(in.read(8));
  return info;
}

Block to_block(const StreamInfo& info) {
  const auto known = [](uint64_t value, int width) { return value >> width == 0 ? value : 0; };
  codes::BitWriter out;
  out.write(info.min_block_size, 16);
  out.write(info.max_block_size, 16);
  out.write(known(info.min_frame_size, 24), 24);
  out.write(known(info.max_frame_size, 24), 24);
  out.write(info.format.rate, 20);
  out.write(info.format.channels - 1u, 3);
  out.write(info.format.bits - 1u, 5);
  out.write(known(info.samples, 36), 36);
  for (const uint8_t byte : info.md5) out.write(byte, 8);
  return {BlockType::kStreamInfo, out.take()};
}

void read_stream_header(Input& input, StreamHeader& header) {
  input.skip(kSignature.size());
  BlockReader(input, header).read_all();
}

size_t size_of(std::span<const BlockView> blocks) {
  size_t size = 0;
  for (const BlockView& block : blocks) size += kBlockHeaderBytes + block.body.size();
  return size;
}

void append_block_header(Bytes& to, const BlockView& block, bool is_last) {
  BlockHeader{block.type, is_last, block.body.size()}.append_to(to);
}

Bytes write_stream_header(std::span<const Block> blocks, bool more_follow) {
  Bytes bytes;
  append(bytes, kSignature);
  for (const Block& block : blocks) {
    append_block_header(bytes, {block.type, block.body}, !more_follow && &block == &blocks.back());
    append(bytes, block.body);
  }
  return bytes;
}

}  // namespace mochi::flac
