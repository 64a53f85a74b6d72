#include "recovery/code/layout.h"

#include "mochi/error.h"
#include "recovery/code/reed_solomon.h"

namespace mochi::recovery {
namespace {

constexpr size_t kCellUnit = 512;
constexpr size_t kLargestCell = size_t{1} << 20;
static_assert(kCellUnit / 2 % kernels::kGaloisStep == 0);

/// Twelve of the smallest pieces. A sector of 4 KiB touches at most nine cells or pieces.
constexpr uint64_t kLeastRecoveryBytes = 12 * (kCellUnit + Layout::kPieceOverhead);
/// Each row of parity costs a multiplication for every symbol, and lets a column lose one more
/// cell.
constexpr size_t kUsualParityRows = 16;

/// A wiped sector costs its own size plus a cell, and a piece its cell plus the overhead. Cells of
/// 1 KiB balance the two. They grow in large files, whose readers have to step over every piece.
size_t cell_bytes_for(uint64_t recovery_bytes) {
  constexpr size_t kUsualCell = 1024;
  constexpr uint64_t kMostPieces = 4096;
  if (recovery_bytes < 2 * kUsualParityRows * kUsualCell) return kCellUnit;
  return std::max<size_t>(kUsualCell, (recovery_bytes / kMostPieces / kCellUnit + 1) * kCellUnit);
}

}  // namespace

Layout Layout::plan(uint64_t kept_bytes, uint64_t audio_bytes, int percent, uint64_t most_bytes) {
  Layout layout = {.kept_bytes = kept_bytes, .audio_bytes = audio_bytes, .percent = percent};
  const uint64_t budget =
      std::max(std::min(layout.message_bytes() * percent / 100, most_bytes), kLeastRecoveryBytes);
  layout.cell_bytes = cell_bytes_for(budget);
  const auto pieces = static_cast<size_t>(budget / layout.piece_bytes());
  layout.columns = std::max<size_t>(pieces / kUsualParityRows, 1);
  layout.parity_rows = pieces / layout.columns;
  if (!layout.is_valid()) throw Error(ErrorKind::kUnsupported, "the file is too large to protect");
  return layout;
}

bool Layout::is_valid() const {
  constexpr uint64_t kAlwaysAllowedBytes = uint64_t{64} << 10;
  return cell_bytes > 0 && cell_bytes <= kLargestCell && cell_bytes % kCellUnit == 0 &&
         columns > 0 && parity_rows > 0 && 2 * parity_rows <= kMostChecks && percent > 0 &&
         percent <= kMostPercent && rows_in(0) <= kMostRows &&
         all_piece_bytes() <= std::max(message_bytes(), kAlwaysAllowedBytes);
}

}  // namespace mochi::recovery
