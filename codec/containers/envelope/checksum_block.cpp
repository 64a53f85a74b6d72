#include "containers/envelope/checksum_block.h"

#include <xxhash.h>

#include <algorithm>

#include "base/limits.h"
#include "containers/envelope/foreign_blocks.h"
#include "containers/syntax/chunks.h"

namespace mochi::containers {
namespace {

constexpr size_t kChecksumBytes = 4;

uint32_t checksum_of(ByteView bytes) { return XXH32(bytes.data(), bytes.size(), 0); }

/// The name is left out, so that a block whose name is damaged can still be recognised.
uint32_t checksum_of(const Block& block) {
  return checksum_of(slice(block.body, kApplicationIdBytes));
}

/// The checksums that a block lists, whatever its name; none unless its own checksum holds.
std::vector<uint32_t> listed_checksums(const Block& block) {
  const ByteView data = slice(block.body, kApplicationIdBytes);
  const size_t count = data.size() / kChecksumBytes;
  if (data.size() % kChecksumBytes != 0 || count < 2 || count > kMostForeignBlocks + 1) return {};
  FieldReader fields(data, ByteOrder::kBig, "the checksum block");
  std::vector<uint32_t> checksums(count - 1);
  for (uint32_t& checksum : checksums) checksum = fields.number(kChecksumBytes);
  const uint32_t own = checksum_of(data.first(data.size() - kChecksumBytes));
  return fields.number(kChecksumBytes) == own ? checksums : std::vector<uint32_t>();
}

/// Programs name their application blocks in ASCII, and use no type that is not defined.
bool has_senseless_name(const Block& block) {
  const auto is_printable = [](uint8_t byte) { return byte >= ' ' && byte <= '~'; };
  return block.type > BlockType::kPicture ||
         (block.type == BlockType::kApplication &&
          !std::ranges::all_of(slice(block.body, 0, kApplicationIdBytes), is_printable));
}

/// Finds blocks of kept chunks whose ID was overwritten. Kept chunks and their checksums are
/// written consecutively, and a tag editor that removes one leaves nothing or padding. So where
/// some are missing, an unknown block among them is a damaged one, as is a block with a senseless
/// name just before them.
void find_overwritten_blocks(std::span<const Block> blocks, bool lacks_first, ChunkAudit& audit) {
  std::vector<bool>& involved = audit.is_involved;
  size_t first = std::find(involved.begin(), involved.end(), true) - involved.begin();
  const size_t end = involved.rend() - std::find(involved.rbegin(), involved.rend(), true);
  const bool has_some_chunks = end - first > 1;
  if (lacks_first && has_some_chunks && first > 0) --first;
  while (lacks_first && first > 0 && has_senseless_name(blocks[first - 1])) --first;
  for (size_t i = first; i < end; ++i) {
    if (!involved[i] &&
        (blocks[i].type == BlockType::kApplication || has_senseless_name(blocks[i]))) {
      involved[i] = audit.is_damaged = true;
    }
  }
}

/// For a file with no checksum block, which is normal, as flac writes none. A block with a
/// senseless name still counts as damage in two places: among the kept chunks, where it was one of
/// them, and right after them with the size that their checksums would have.
void find_overwritten_checksums(std::span<const Block> blocks, ChunkAudit& audit) {
  std::vector<bool>& involved = audit.is_involved;
  const size_t kept = std::count(involved.begin(), involved.end(), true);
  const size_t end = involved.rend() - std::find(involved.rbegin(), involved.rend(), true);
  for (size_t i = std::find(involved.begin(), involved.end(), true) - involved.begin();
       i <= end && i < blocks.size(); ++i) {
    const bool fits =
        i < end || blocks[i].body.size() == kApplicationIdBytes + (kept + 1) * kChecksumBytes;
    if (fits && has_senseless_name(blocks[i])) involved[i] = audit.is_damaged = true;
  }
}

}  // namespace

Block checksum_block_for(std::span<const Block> kept) {
  Bytes data;
  for (const Block& block : kept) append(data, checksum_of(block), kChecksumBytes, ByteOrder::kBig);
  append(data, checksum_of(data), kChecksumBytes, ByteOrder::kBig);
  return application_block(kChecksumId, data);
}

ChunkAudit audit_kept_chunks(std::span<const Block> blocks, bool (*is_kept)(const Block&)) {
  ChunkAudit audit = {.is_involved = std::vector<bool>(blocks.size())};
  std::vector<uint32_t> listed;
  for (size_t i = 0; i < blocks.size(); ++i) {
    audit.is_involved[i] = is_kept(blocks[i]);
    if (audit.is_involved[i]) continue;
    const bool is_named = is_application_block(blocks[i], kChecksumId);
    std::vector<uint32_t> checksums = listed_checksums(blocks[i]);
    if (!is_named && checksums.empty()) continue;
    audit.is_involved[i] = true;
    audit.is_damaged |= !is_named || checksums.empty();
    listed = std::move(checksums);
  }
  if (!kVerifyChecksums) return {.is_involved = std::move(audit.is_involved)};
  if (listed.empty()) {
    find_overwritten_checksums(blocks, audit);
    return audit;
  }

  // The blocks that are left must be among those listed, and in their order.
  size_t matched = 0;
  auto next = listed.begin();
  for (const Block& block : blocks) {
    if (!is_kept(block)) continue;
    next = std::find(next, listed.end(), checksum_of(block));
    if (next == listed.end()) {
      audit.is_damaged = true;
      break;
    }
    ++next;
    ++matched;
  }
  audit.has_lost_blocks = matched < listed.size();

  if (!audit.has_lost_blocks) return audit;

  // One that is missing was removed, unless it is still there: overwritten, or under another name.
  const auto first_kept = std::ranges::find_if(blocks, is_kept);
  find_overwritten_blocks(
      blocks, first_kept == blocks.end() || checksum_of(*first_kept) != listed[0], audit);
  for (size_t i = 0; i < blocks.size(); ++i) {
    if (!audit.is_involved[i] && std::ranges::count(listed, checksum_of(blocks[i])) > 0) {
      audit.is_involved[i] = audit.is_damaged = true;
    }
  }
  return audit;
}

}  // namespace mochi::containers
