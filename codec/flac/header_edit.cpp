#include "flac/header_edit.h"

#include <algorithm>
#include <map>
#include <string_view>
#include <utility>

#include "containers/envelope/envelope_blocks.h"
#include "containers/tags/id3.h"
#include "flac/syntax/stream_header.h"

namespace mochi::flac {
namespace {

/// Whether the block is one of those that `Metadata::blocks` lists.
bool is_in_metadata(const ListedBlock& block) {
  return block.type == BlockType::kApplication ? !block.is_recovery_data()
                                               : block.type > BlockType::kVorbisComment;
}

/// Where the padding and recovery data start with which the list ends.
BlockList::iterator start_of_filler(BlockList& blocks) {
  const auto is_filler = [](const ListedBlock& block) {
    return block.type == BlockType::kPadding || block.is_recovery_data();
  };
  return std::find_if_not(blocks.rbegin(), blocks.rend(), is_filler).base();
}

BlockList::iterator start_of_last_recovery_data(BlockList& blocks) {
  return std::ranges::find_if_not(blocks.rbegin(), blocks.rend(), &ListedBlock::is_recovery_data)
      .base();
}

/// Puts `block` in the place of the first block of its type and removes the others. If there is
/// none, it goes to `otherwise`.
void replace_all_of_type(BlockList& blocks, ListedBlock block, BlockList::iterator otherwise) {
  const auto first = std::ranges::find(blocks, block.type, &Block::type);
  const ptrdiff_t place = (first != blocks.end() ? first : otherwise) - blocks.begin();
  std::erase_if(blocks, [&](const Block& other) { return other.type == block.type; });
  blocks.insert(blocks.begin() + place, std::move(block));
}

void replace_tags(BlockList& blocks, const StreamHeader& old,
                  const std::vector<std::string>& tags) {
  if (tags == old.metadata.tags) return;
  if (old.has_leftovers) {
    throw Error(ErrorKind::kUnsupported,
                "some of its tags cannot be read, and editing would lose them; repair it first");
  }
  const auto after_front = std::ranges::find_if(blocks, [](const Block& block) {
    return block.type != BlockType::kStreamInfo && block.type != BlockType::kSeekTable;
  });
  replace_all_of_type(blocks,
                      Block{BlockType::kVorbisComment, write_vorbis_comment(tags, old.vendor)},
                      after_front);
}

/// The blocks that are still `wanted` keep their places. A new one goes before the next of those,
/// or else before the padding at the end.
void replace_other_blocks(BlockList& blocks, const std::vector<Block>& wanted) {
  const auto key_of = [](const Block& block) { return std::pair(block.type, as_text(block.body)); };
  std::map<std::pair<BlockType, std::string_view>, size_t> unplaced;
  for (const Block& block : wanted) ++unplaced[key_of(block)];

  BlockList result;
  auto next = wanted.begin();
  for (const ListedBlock& old : blocks) {
    if (!is_in_metadata(old)) {
      result.push_back(old);
    } else if (unplaced[key_of(old)] > 0) {
      do {
        --unplaced[key_of(*next)];
        result.emplace_back(*next++);
      } while (key_of(result.back()) != key_of(old));
    }
  }
  result.insert(start_of_filler(result), next, wanted.end());
  blocks = std::move(result);
}

void replace_padding(BlockList& blocks, uint32_t bytes) {
  if (bytes > 0) {
    replace_all_of_type(blocks, padding_block(bytes), start_of_last_recovery_data(blocks));
  } else {
    std::erase_if(blocks, [](const Block& block) { return block.type == BlockType::kPadding; });
  }
}

BlockList edited_blocks(const StreamHeader& old, const HeaderEdit& edit) {
  BlockList blocks = old.blocks;
  if (edit.metadata) {
    replace_tags(blocks, old, edit.metadata->tags);
    replace_other_blocks(blocks, edit.metadata->blocks);
  }
  if (edit.padding && *edit.padding != old.padding) replace_padding(blocks, *edit.padding);

  bool outdates_recovery_data =
      edit.drops_kept_chunks && std::erase_if(blocks, containers::holds_kept_chunks) > 0;
  if (edit.md5 && *edit.md5 != old.info.md5) {
    StreamInfo info = old.info;
    info.md5 = *edit.md5;
    replace_all_of_type(blocks, to_block(info), blocks.begin());
    outdates_recovery_data = true;
  }
  if (outdates_recovery_data) {
    std::erase_if(blocks, [](const ListedBlock& block) { return block.is_recovery_data(); });
  }
  return blocks;
}

/// The fewer sectors are written, the fewer a power cut can tear.
HeaderPatch difference(uint64_t offset, ByteView old, ByteView fresh) {
  const size_t same = std::ranges::mismatch(fresh, old).in1 - fresh.begin();
  size_t end = fresh.size();
  while (end > same && fresh[end - 1] == old[end - 1]) --end;
  return {offset + same, Bytes(fresh.begin() + same, fresh.begin() + end)};
}

}  // namespace

void copy_with_edit(Input& input, Sink& sink, const HeaderEdit& edit) {
  sink.write(input.read(containers::leading_id3_bytes(input)));
  if (!starts_with(input.peek(kSignature.size()), kSignature)) {
    throw Error(ErrorKind::kUnsupported,
                "only a native FLAC file with a header can be tagged; encode it again");
  }
  const uint64_t start = input.position();
  StreamHeader old;
  read_stream_header(input, old);
  const uint64_t first_frame = input.position();

  BlockList blocks = edited_blocks(old, edit);
  if (blocks == old.blocks) {
    input.seek(start);  // Even a header with faults then stays as it is.
  } else {
    const auto info = std::ranges::find(blocks, BlockType::kStreamInfo, &Block::type);
    std::rotate(blocks.begin(), info, info + 1);  // Some writers have put it later.
    write_blocks(sink, blocks, {.file = &input});
    input.seek(first_frame);
  }
  copy_rest(input, sink);
}

std::optional<HeaderPatch> header_patch(Input& input, const Metadata& metadata) {
  input.skip(containers::leading_id3_bytes(input));
  if (!starts_with(input.peek(kSignature.size()), kSignature)) return std::nullopt;
  const uint64_t start = input.position();
  StreamHeader old;
  read_stream_header(input, old);
  if (!old.tolerated_faults.empty() || old.has_leftovers) return std::nullopt;
  BlockList blocks = edited_blocks(old, {.metadata = metadata});
  if (blocks == old.blocks) return HeaderPatch{};

  // Recovery data is too large to move safely, so it has to come last and stay where it is.
  const auto fixed = start_of_last_recovery_data(old.blocks);
  const uint64_t room = size_of({old.blocks.begin(), fixed});
  blocks.erase(blocks.end() - (old.blocks.end() - fixed), blocks.end());
  if (std::ranges::any_of(blocks, &ListedBlock::is_recovery_data) ||
      !fit_by_padding(blocks, room)) {
    return std::nullopt;
  }
  const Bytes fresh =
      write_blocks(blocks, {.ends_list = fixed == old.blocks.end(), .file = &input});
  input.seek(start);
  const ByteView present = input.peek(fresh.size());
  if (present.size() != fresh.size()) return std::nullopt;
  return difference(start, present, fresh);
}

}  // namespace mochi::flac
