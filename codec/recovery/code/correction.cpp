#include "recovery/code/correction.h"

#include <algorithm>
#include <map>
#include <optional>
#include <utility>

#include "kernels/kernels.h"
#include "recovery/code/parity.h"
#include "recovery/code/reed_solomon.h"

namespace mochi::recovery {
namespace {

class Corrector {
 public:
  Corrector(const Patchwork& message, const FoundPieces& found, Input& file)
      : message_(message),
        layout_(found.label.layout),
        file_(file),
        checksums_(cell_checksums(message, layout_)),
        pieces_(layout_.columns) {
    for (const FoundPiece& piece : found.pieces) {
      pieces_[piece.head.index % layout_.columns].push_back(&piece);
    }
  }

  Correction run() {
    Correction result;
    for (size_t column = 0; column < layout_.columns; ++column) {
      const std::optional<std::vector<size_t>> rows = wrong_rows(column);
      result.has_failed |= !rows || !(rows->empty() || restore(column, *rows));
    }
    for (auto& [cell, bytes] : restored_) {
      const Extent extent = layout_.extent_of(cell);
      bytes.resize(extent.size);
      result.message.continue_with(message_, extent.offset, std::move(bytes));
      if (!result.mended.empty() && result.mended.back().end() == extent.offset) {
        result.mended.back().size += extent.size;
      } else {
        result.mended.push_back(extent);
      }
    }
    result.message.append(message_.from(result.message.size()));
    return result;
  }

 private:
  size_t parity_row_of(const FoundPiece& piece) const { return piece.head.index / layout_.columns; }

  /// Each half of the checksums is a codeword, and a wrong cell may show in only one of them.
  std::optional<std::vector<size_t>> wrong_rows(size_t column) const {
    std::array<std::vector<Syndrome>, 2> halves;
    for (const FoundPiece* piece : pieces_[column]) {
      const Locators now = locators_of(checksums_[column], parity_row_of(*piece));
      for (size_t i = 0; i < now.size(); ++i) {
        const size_t check = check_of(parity_row_of(*piece)) + i;
        const uint32_t difference = now[i] ^ piece->head.locators[i];
        halves[0].push_back({check, static_cast<Symbol>(difference >> 16)});
        halves[1].push_back({check, static_cast<Symbol>(difference)});
      }
    }
    std::vector<size_t> rows;
    for (const std::vector<Syndrome>& syndromes : halves) {
      const auto found = locate_errors(syndromes, checksums_[column].size());
      if (!found) return std::nullopt;
      for (const size_t row : *found) {
        if (std::ranges::count(rows, row) == 0) rows.push_back(row);
      }
    }
    if (rows.size() > pieces_[column].size()) return std::nullopt;
    return rows;
  }

  /// Keeps the new cells only if the locators then agree, so a wrong guess at rows does no harm.
  bool restore(size_t column, std::span<const size_t> rows) {
    std::vector<size_t> checks;
    std::vector<Bytes> syndromes;
    for (const FoundPiece* piece : std::span(pieces_[column]).first(rows.size())) {
      checks.push_back(check_of(parity_row_of(*piece)));
      syndromes.push_back(syndrome_of(*piece, column));
    }
    const std::vector<std::vector<Symbol>> weights = error_weights(checks, rows);
    std::map<uint64_t, Bytes> cells;
    for (size_t i = 0; i < rows.size(); ++i) {
      const uint64_t number = layout_.cell_at(rows[i], column);
      Bytes& cell = cells[number] =
          message_.read({number * layout_.cell_bytes, layout_.cell_bytes});
      for (size_t j = 0; j < checks.size(); ++j) {
        kernels::active().galois.multiply_add(as_factor(weights[i][j]), syndromes[j].data(),
                                              cell.size() / 2, cell.data());
      }
      checksums_[column][rows[i]] = checksum_of_cell(cell);
    }
    const bool agrees = std::ranges::all_of(pieces_[column], [&](const FoundPiece* piece) {
      return locators_of(checksums_[column], parity_row_of(*piece)) == piece->head.locators;
    });
    if (agrees) restored_.merge(cells);
    return agrees;
  }

  Bytes syndrome_of(const FoundPiece& piece, size_t column) {
    if (!band_ || !band_->has(column)) {
      band_.emplace(message_, layout_, column, ParityBand::usual_columns(layout_));
    }
    const ByteView now = band_->parity(parity_row_of(piece), column);
    Bytes syndrome =
        Patchwork(file_, Extent{piece.parity_offset(), now.size()}).read({0, now.size()});
    for (size_t i = 0; i < now.size(); ++i) syndrome[i] ^= now[i];
    return syndrome;
  }

  const Patchwork& message_;
  const Layout& layout_;
  Input& file_;
  // These two are by column.
  std::vector<std::vector<uint32_t>> checksums_;
  std::vector<std::vector<const FoundPiece*>> pieces_;
  std::optional<ParityBand> band_;
  std::map<uint64_t, Bytes> restored_;
};

}  // namespace

Correction correct(const Patchwork& message, const FoundPieces& found, Input& file) {
  return Corrector(message, found, file).run();
}

}  // namespace mochi::recovery
