#include "flac/syntax/comment_size.h"

#include "base/limits.h"
#include "flac/syntax/frame_header.h"

namespace mochi::flac {
namespace {

/// Up to `count` bytes from `offset` bytes ahead.
ByteView peek_ahead(Input& input, uint64_t offset, size_t count) {
  const ByteView bytes = input.peek(offset + count);
  return bytes.subspan(std::min<uint64_t>(offset, bytes.size()));
}

/// The vendor, the count and that many fields, if they could fit in a block.
std::optional<size_t> size_by_contents(Input& input) {
  constexpr size_t kNumberBytes = 4;
  uint64_t size = 0;
  const auto take_number = [&]() -> uint64_t {
    const ByteView bytes = size <= kMaxBlockBytes
                               ? peek_ahead(input, kBlockHeaderBytes + size, kNumberBytes)
                               : ByteView();
    const bool is_there = bytes.size() == kNumberBytes;
    size += is_there ? kNumberBytes : kMaxBlockBytes + 1;
    return is_there ? codes::load_unsigned(bytes.data(), kNumberBytes, ByteOrder::kLittle) : 0;
  };
  const auto pass_text = [&] {
    const uint64_t length = take_number();
    size += length;
  };
  pass_text();
  for (uint64_t left = take_number(); left > 0 && size <= kMaxBlockBytes; --left) pass_text();
  return size <= kMaxBlockBytes ? std::optional<size_t>(size) : std::nullopt;
}

/// Whether the blocks from `block` on end at a frame, or just where the input does.
bool leads_to_audio(Input& input, const PlacedBlock& block, const AudioFormat& format) {
  uint64_t end = kBlockHeaderBytes + block.body.size;
  for (bool is_last = block.is_last; !is_last;) {
    const auto next = read_block_header(peek_ahead(input, end, kBlockHeaderBytes), end);
    // Zeros, as padding has them, read as an empty STREAMINFO.
    if (!next || (next->type == BlockType::kStreamInfo && next->body.size == 0)) return false;
    end = next->body.end();
    is_last = next->is_last;
    if (end > kMaxMetadataBytes) return false;
  }
  return input.peek(end + 1).size() == end ||
         read_frame_header(peek_ahead(input, end, kMaxHeaderBytes), format);
}

}  // namespace

uint64_t true_comment_size(Input& input, const PlacedBlock& block, const AudioFormat& format) {
  PlacedBlock by_contents = block;
  by_contents.body.size = size_by_contents(input).value_or(block.body.size);
  const bool is_misstated = by_contents.body != block.body &&
                            !leads_to_audio(input, block, format) &&
                            leads_to_audio(input, by_contents, format);
  return (is_misstated ? by_contents : block).body.size;
}

}  // namespace mochi::flac
