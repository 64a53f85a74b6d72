// What a message's pieces hold of each column: parity of its cells, and of their checksums.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "recovery/code/layout.h"
#include "recovery/code/patchwork.h"
#include "recovery/code/piece.h"

namespace mochi::recovery {

uint32_t checksum_of_cell(ByteView cell);
/// Of each column, from its top down.
std::vector<std::vector<uint32_t>> cell_checksums(const Patchwork& message, const Layout& layout);
/// Those of the piece in `parity_row` of the column that has these checksums.
Locators locators_of(std::span<const uint32_t> checksums, size_t parity_row);

/// The check that a piece's parity is. Its locators are this one and the next.
constexpr size_t check_of(size_t parity_row) { return 2 * parity_row; }

/// The parity of some neighbouring columns, for which only those are read. So a file of any size
/// takes one band's memory, and all its bands together read it once.
class ParityBand {
 public:
  /// As many as fit the outermost cache, and at least one.
  static size_t usual_columns(const Layout& layout);

  /// Of `columns` columns, or as many as are left.
  ParityBand(const Patchwork& message, const Layout& layout, size_t first_column, size_t columns);

  bool has(size_t column) const { return column >= first_ && column < first_ + checksums_.size(); }
  std::span<uint8_t> parity(size_t parity_row, size_t column);
  std::span<const uint32_t> checksums(size_t column) const { return checksums_[column - first_]; }

 private:
  void add_rows(const uint8_t* cells, uint64_t top, size_t rows);

  const Layout layout_;
  const size_t first_;
  std::vector<std::vector<uint32_t>> checksums_;
  Bytes parity_;
};

}  // namespace mochi::recovery
