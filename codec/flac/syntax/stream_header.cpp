#include "flac/syntax/stream_header.h"

#include <algorithm>
#include <iterator>

#include "base/limits.h"
#include "mochi/codes/bit_reader.h"
#include "mochi/codes/bit_writer.h"

namespace mochi::flac {
namespace {

constexpr uint8_t kLastBlock = 0x80;
constexpr auto kForbiddenType = static_cast<BlockType>(127);

/// Returns whether it was the last.
bool read_block(Input& input, bool is_first, StreamHeader& header) {
  const auto peek_all = [&](size_t size) {
    const ByteView bytes = input.peek(size);
    if (bytes.size() < size) throw Error(ErrorKind::kDamaged, "the file ends within its metadata");
    return bytes;
  };
  const auto [type, is_last, size] = BlockHeader::read(peek_all(kBlockHeaderBytes).data());
  if (is_first != (type == BlockType::kStreamInfo) || type == kForbiddenType) {
    throw Error(ErrorKind::kDamaged, "a metadata block has a type that cannot stand there");
  }
  const ByteView body = peek_all(kBlockHeaderBytes + size).subspan(kBlockHeaderBytes);
  if (is_first) {
    header.info = read_stream_info(body);
    if (header.info.format.bits < 4) {
      throw Error(ErrorKind::kDamaged, "STREAMINFO has fewer than 4 bits");
    }
  } else {
    take_block({type, {body.begin(), body.end()}}, header);
  }
  input.skip(kBlockHeaderBytes + size);
  return is_last;
}

}  // namespace

BlockHeader BlockHeader::read(const uint8_t* bytes) {
  return {static_cast<BlockType>(bytes[0] & ~kLastBlock), (bytes[0] & kLastBlock) != 0,
          codes::load_unsigned(bytes + 1, 3, ByteOrder::kBig)};
}

void take_block(Block block, StreamHeader& header) {
  switch (block.type) {
    case BlockType::kPadding: header.padding += block.body.size(); break;
    case BlockType::kSeekTable: header.seek_table = std::move(block); break;
    case BlockType::kVorbisComment: {
      // There should be only one, but taggers have left several, and empty ones.
      if (block.body.empty()) break;
      VorbisComment comment = read_vorbis_comment(block.body);
      header.vendor = std::move(comment.vendor);
      std::move(comment.tags.begin(), comment.tags.end(), std::back_inserter(header.metadata.tags));
      break;
    }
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
  const uint64_t start = input.position();
  input.skip(kSignature.size());
  try {
    for (size_t count = 0; !read_block(input, count == 0, header); ++count) {
      // Twice the limits, as kept chunks grow a little when they are put into blocks.
      if (count > 2 * kMaxChunks || input.position() - start > 2 * kMaxMetadataBytes) {
        throw Error(ErrorKind::kUnsupported, "there is more metadata than mochi takes");
      }
    }
  } catch (const Error& error) {
    throw Error(error.kind(), error.what(), {.byte = input.position()});
  }
}

size_t size_of(std::span<const BlockView> blocks) {
  size_t size = 0;
  for (const BlockView& block : blocks) size += kBlockHeaderBytes + block.body.size();
  return size;
}

void append_block_header(Bytes& to, const BlockView& block, bool is_last) {
  to.push_back(static_cast<uint8_t>(block.type) | (is_last ? kLastBlock : 0));
  append(to, block.body.size(), 3, ByteOrder::kBig);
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
