#include "flac/header_patch.h"

#include <algorithm>

#include "containers/tags/id3.h"
#include "flac/encode/metadata_blocks.h"
#include "flac/syntax/stream_header.h"

namespace mochi::flac {
namespace {

/// Where the blocks that may move end: at the frames, or at recovery data that only frames follow.
std::optional<uint64_t> end_of_movable_blocks(const StreamHeader& header, uint64_t frames_at) {
  if (header.recovery_blocks.empty()) return frames_at;
  const uint64_t first = header.recovery_blocks.front().offset - kBlockHeaderBytes;
  uint64_t end = first;
  for (const Extent& body : header.recovery_blocks) end += kBlockHeaderBytes + body.size;
  return end == frames_at ? std::optional(first) : std::nullopt;
}

/// The fewer sectors are written, the fewer a power cut can tear.
HeaderPatch difference(uint64_t offset, ByteView old, ByteView fresh) {
  const size_t same = std::ranges::mismatch(fresh, old).in1 - fresh.begin();
  size_t end = fresh.size();
  while (end > same && fresh[end - 1] == old[end - 1]) --end;
  return {offset + same, Bytes(fresh.begin() + same, fresh.begin() + end)};
}

}  // namespace

std::optional<HeaderPatch> header_patch(Input& input, const Metadata& metadata) {
  input.skip(containers::leading_id3_bytes(input));
  if (!starts_with(input.peek(kSignature.size()), kSignature)) return std::nullopt;
  const uint64_t start =
      input.position() + kSignature.size() + kBlockHeaderBytes + kStreamInfoBytes;
  StreamHeader old;
  read_stream_header(input, old);
  if (!old.tolerated_faults.empty() || old.has_leftovers) return std::nullopt;
  old.metadata = {};
  const uint64_t frames_at = input.position();
  const std::optional<uint64_t> end = end_of_movable_blocks(old, frames_at);
  if (!end || *end < start) return std::nullopt;

  Bytes fresh;
  const auto add = [&fresh](const BlockView& block, bool is_last) {
    append_block_header(fresh, block, is_last);
    append(fresh, block.body);
  };
  if (old.seek_table) add({old.seek_table->type, old.seek_table->body}, false);
  const uint64_t room = *end - start;
  MetadataBlocks blocks(metadata, old.vendor);
  if (fresh.size() > room || !blocks.pad_to(room - fresh.size())) return std::nullopt;
  for (const BlockView& block : blocks.views()) {
    add(block, *end == frames_at && &block == &blocks.views().back());
  }
  input.seek(start);
  const ByteView present = input.peek(room);
  if (present.size() != fresh.size()) return std::nullopt;
  return difference(start, present, fresh);
}

}  // namespace mochi::flac
