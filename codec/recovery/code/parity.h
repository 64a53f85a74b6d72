// Reed-Solomon encoding: the parity shards of each column, and the locators that go with them.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "recovery/code/layout.h"
#include "recovery/code/packet.h"
#include "recovery/code/patchwork.h"

namespace mochi::recovery {

uint32_t checksum_of_shard(ByteView shard);
/// The checksums of each column's data shards, from the top down.
std::vector<std::vector<uint32_t>> shard_checksums(const Patchwork& message, const Layout& layout);
/// The locators of the packet in `parity_row` of the column that has these checksums.
Locators locators_of(std::span<const uint32_t> checksums, size_t parity_row);

/// The number of the code's check that gives a packet's parity shard. Its two locators come from
/// this check and the next.
constexpr size_t check_of(size_t parity_row) { return 2 * parity_row; }

/// The parity shards of a band of neighbouring columns. Only those columns are read, so a file of
/// any size
/// takes one band's memory, and all its bands together read it once.
class ParityBand {
 public:
  /// As many columns as have parity that fits the outermost cache, and at least one.
  static size_t usual_columns(const Layout& layout);

  /// The band has `columns` columns, or as many as are left.
  ParityBand(const Patchwork& message, const Layout& layout, size_t first_column, size_t columns);

  bool has(size_t column) const { return column >= first_ && column < first_ + checksums_.size(); }
  std::span<uint8_t> parity(size_t parity_row, size_t column);
  std::span<const uint32_t> checksums(size_t column) const { return checksums_[column - first_]; }

 private:
  void add_rows(const uint8_t* shards, uint64_t top, size_t rows);

  const Layout layout_;
  const size_t first_;
  std::vector<std::vector<uint32_t>> checksums_;
  Bytes parity_;
};

}  // namespace mochi::recovery
