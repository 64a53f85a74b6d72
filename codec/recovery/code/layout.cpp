#include "recovery/code/layout.h"

#include "mochi/error.h"
#include "recovery/code/reed_solomon.h"

namespace mochi::recovery {
namespace {

constexpr size_t kShardUnit = 512;
constexpr size_t kLargestShard = size_t{1} << 20;
static_assert(kShardUnit / 2 % kernels::kGaloisStep == 0);

/// Twelve of the smallest packets. A sector of 4 KiB touches at most nine shards or packets.
constexpr uint64_t kLeastRecoveryBytes = 12 * (kShardUnit + Layout::kPacketOverhead);
/// Each row of parity costs a multiplication for every symbol, and lets a column lose one more
/// shard.
constexpr size_t kUsualParityRows = 16;

/// A wiped sector costs its own size plus a shard, and a packet its shard plus the overhead. Shards
/// of 1 KiB balance the two. They grow in large files, whose readers have to step over every
/// packet.
size_t shard_bytes_for(uint64_t recovery_bytes) {
  constexpr size_t kUsualShard = 1024;
  constexpr uint64_t kMostPackets = 4096;
  if (recovery_bytes < 2 * kUsualParityRows * kUsualShard) return kShardUnit;
  return std::max<size_t>(kUsualShard,
                          (recovery_bytes / kMostPackets / kShardUnit + 1) * kShardUnit);
}

}  // namespace

Layout Layout::plan(uint64_t kept_bytes, uint64_t audio_bytes, int percent, uint64_t most_bytes) {
  Layout layout = {.kept_bytes = kept_bytes, .audio_bytes = audio_bytes, .percent = percent};
  const uint64_t budget =
      std::max(std::min(layout.message_bytes() * percent / 100, most_bytes), kLeastRecoveryBytes);
  layout.shard_bytes = shard_bytes_for(budget);
  const auto packets = static_cast<size_t>(budget / layout.packet_bytes());
  layout.columns = std::max<size_t>(packets / kUsualParityRows, 1);
  layout.parity_rows = packets / layout.columns;
  if (!layout.is_valid()) throw Error(ErrorKind::kUnsupported, "the file is too large to protect");
  return layout;
}

bool Layout::is_valid() const {
  constexpr uint64_t kAlwaysAllowedBytes = uint64_t{64} << 10;
  return shard_bytes > 0 && shard_bytes <= kLargestShard && shard_bytes % kShardUnit == 0 &&
         columns > 0 && parity_rows > 0 && 2 * parity_rows <= kMostChecks && percent > 0 &&
         percent <= kMostPercent && rows_in(0) <= kMostRows &&
         all_packet_bytes() <= std::max(message_bytes(), kAlwaysAllowedBytes);
}

}  // namespace mochi::recovery
