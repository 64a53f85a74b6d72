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
  if (listed.empty()) return audit;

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

  // One that is missing was removed, unless it is still there under another name or type.
  for (size_t i = 0; audit.has_lost_blocks && i < blocks.size(); ++i) {
    if (!audit.is_involved[i] && std::ranges::count(listed, checksum_of(blocks[i])) > 0) {
      audit.is_involved[i] = audit.is_damaged = true;
    }
  }
  return audit;
}

}  // namespace mochi::containers
