#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "base/extent.h"

namespace mochi::recovery {

inline constexpr int kDefaultPercent = 2;
inline constexpr int kMostPercent = 100;

/// The message, which is a file's kept chunks and then its audio, is cut into cells. These fill a
/// table row by row, so that a burst of damage spreads evenly over its columns. Each column is a
/// codeword of its own, with a piece in each row of parity; pieces are numbered row by row too.
struct Layout {
  /// All of a piece but its cell of parity.
  static constexpr size_t kPieceOverhead = 106;

  /// What mochi chooses: pieces that take `percent` of the message, but at most `most_bytes`.
  static Layout plan(uint64_t kept_bytes, uint64_t audio_bytes, int percent, uint64_t most_bytes);
  /// Whether the format allows it, which also bounds the work that a stranger's file can ask for.
  bool is_valid() const;

  uint64_t message_bytes() const { return kept_bytes + audio_bytes; }
  uint64_t cells() const { return (message_bytes() + cell_bytes - 1) / cell_bytes; }
  /// The last row may be short.
  uint64_t rows_in(size_t column) const { return (cells() + columns - 1 - column) / columns; }
  uint64_t cell_at(uint64_t row, size_t column) const { return row * columns + column; }
  /// In the message, so without the zeros that fill the last cell.
  Extent extent_of(uint64_t cell) const {
    return Extent::between(cell * cell_bytes, std::min((cell + 1) * cell_bytes, message_bytes()));
  }
  size_t pieces() const { return parity_rows * columns; }
  size_t piece_bytes() const { return cell_bytes + kPieceOverhead; }
  uint64_t all_piece_bytes() const { return uint64_t{pieces()} * piece_bytes(); }

  bool operator==(const Layout&) const = default;

  uint64_t kept_bytes = 0;
  uint64_t audio_bytes = 0;
  size_t cell_bytes = 0;
  size_t columns = 0;
  size_t parity_rows = 0;
  int percent = 0;  ///< As it was asked for, so that the data can be renewed.
};

}  // namespace mochi::recovery
