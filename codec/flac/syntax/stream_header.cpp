#include "flac/syntax/stream_header.h"

#include <algorithm>
#include <iterator>
#include <utility>

#include "base/limits.h"
#include "flac/syntax/block_damage.h"
#include "flac/syntax/comment_size.h"
#include "mochi/codes/bit_reader.h"
#include "mochi/codes/bit_writer.h"

namespace mochi::flac {
namespace {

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
  static constexpr const char* kEndsEarly = "the file ends within its metadata";

  /// Returns whether it was the last.
  bool read_block(bool is_first) {
    std::optional<PlacedBlock> block =
        read_block_header(input_.peek(kBlockHeaderBytes), input_.position());
    if (!block) fail(kEndsEarly);
    const BlockType type = block->type;
    if (type == kForbiddenBlockType || (type == BlockType::kStreamInfo && has_info_)) {
      fail("a metadata block has a type that cannot stand there");
    }
    // Only the first is measured, as that may look through all the rest.
    if (type == BlockType::kVorbisComment && !std::exchange(has_comment_, true)) {
      const uint64_t size = true_comment_size(input_, *block, header_.info.format);
      if (std::exchange(block->body.size, size) != size) {
        header_.tolerated_faults.emplace_back("the block of tags misstates its size");
      }
    }
    require_bytes(kBlockHeaderBytes + block->body.size);
    if (type == BlockType::kStreamInfo) {
      if (!is_first) header_.tolerated_faults.emplace_back("STREAMINFO is not the first block");
      check_stream_info(peek_body(*block, kStreamInfoBytes));
    }
    take_block(read_body(*block), header_);
    return block->is_last;
  }

  ByteView peek_body(const PlacedBlock& block, uint64_t most) {
    return input_.peek(kBlockHeaderBytes + std::min(block.body.size, most))
        .subspan(kBlockHeaderBytes);
  }

  ListedBlock read_body(const PlacedBlock& block) {
    const bool is_left_unread = block.type == BlockType::kPadding ||
                                (block.type == BlockType::kApplication &&
                                 starts_with(peek_body(block, kRecoveryId.size()), kRecoveryId));
    input_.skip(kBlockHeaderBytes);
    if (is_left_unread) {
      input_.skip(block.body.size);
      return {{block.type, {}}, block.body};
    }
    Bytes body(block.body.size);
    input_.read(body);
    return Block{block.type, std::move(body)};
  }

  void check_stream_info(ByteView body) {
    if (body.size() < kStreamInfoBytes) fail("STREAMINFO is too short");
    if (read_stream_info(body).format.bits < 4) fail("STREAMINFO has fewer than 4 bits");
    has_info_ = true;
  }

  /// A file's size tells without reading, which spares a large block a copy.
  void require_bytes(size_t count) {
    const std::optional<uint64_t> size = input_.size();
    const bool is_small = count <= kBlockHeaderBytes + kStreamInfoBytes;
    if (size && !is_small ? input_.position() + count > *size : input_.peek(count).size() < count) {
      fail(kEndsEarly);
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
  if (comment.problem.empty() && shows_damage(comment, body.size())) {
    comment.problem = "some of its tags seem to have been overwritten";
  }
  header.vendor = std::move(comment.vendor);
  std::ranges::move(comment.tags, std::back_inserter(tags));
  header.has_leftovers |= comment.has_leftovers;
  std::vector<std::string>& faults = header.tolerated_faults;
  if (!comment.problem.empty() && (faults.empty() || faults.back() != comment.problem)) {
    faults.push_back(std::move(comment.problem));
  }
}

}  // namespace

void take_block(ListedBlock block, StreamHeader& header) {
  switch (block.type) {
    case BlockType::kStreamInfo: header.info = read_stream_info(block.body); break;
    case BlockType::kPadding: header.padding += block.size(); break;
    case BlockType::kSeekTable: header.seek_table = Block{block.type, block.body}; break;
    case BlockType::kVorbisComment:
      // There should be only one, but taggers have left several, and empty ones.
      if (!block.body.empty()) take_comment(block.body, header);
      break;
    default:
      header.has_recovery_data |= block.is_recovery_data();
      if (!block.is_recovery_data()) header.metadata.blocks.push_back({block.type, block.body});
  }
  header.blocks.push_back(std::move(block));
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

}  // namespace mochi::flac
