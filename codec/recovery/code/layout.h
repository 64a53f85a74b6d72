#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "base/extent.h"

namespace mochi::recovery {

inline constexpr int kDefaultPercent = 2;
inline constexpr int kMostPercent = 100;

/// The message is what the code protects: a file's kept chunks, and then its audio. It is cut into
/// data shards of one size. These fill a table row by row, so that a burst of damage spreads evenly
/// over its columns. Each column is a codeword of its own, with `parity_rows` parity shards below
/// its data shards. Each parity shard is stored in a packet, and packets are numbered row by row
/// too.
struct Layout {
  /// The bytes of a packet besides its parity shard.
  static constexpr size_t kPacketOverhead = 106;

  /// The layout that mochi chooses: its packets take `percent` of the message, but at most
  /// `most_bytes`.
  static Layout plan(uint64_t kept_bytes, uint64_t audio_bytes, int percent, uint64_t most_bytes);
  /// Whether the format allows this layout. Its limits also bound the work that a stranger's file
  /// can ask for.
  bool is_valid() const;

  uint64_t message_bytes() const { return kept_bytes + audio_bytes; }
  uint64_t shards() const { return (message_bytes() + shard_bytes - 1) / shard_bytes; }
  /// The last row may be short.
  uint64_t rows_in(size_t column) const { return (shards() + columns - 1 - column) / columns; }
  uint64_t shard_at(uint64_t row, size_t column) const { return row * columns + column; }
  /// Where a data shard lies in the message. The zeros that fill up the last one are left out.
  Extent extent_of(uint64_t shard) const {
    return Extent::between(shard * shard_bytes,
                           std::min((shard + 1) * shard_bytes, message_bytes()));
  }
  size_t packets() const { return parity_rows * columns; }
  size_t packet_bytes() const { return shard_bytes + kPacketOverhead; }
  uint64_t all_packet_bytes() const { return uint64_t{packets()} * packet_bytes(); }

  bool operator==(const Layout&) const = default;

  uint64_t kept_bytes = 0;
  uint64_t audio_bytes = 0;
  size_t shard_bytes = 0;
  size_t columns = 0;
  size_t parity_rows = 0;
  int percent = 0;  ///< As it was asked for, so that the data can be renewed.
};

}  // namespace mochi::recovery
