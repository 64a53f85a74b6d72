#include "dense/stored/prediction.h"

#include <algorithm>

#include "kernels/kernels.h"

namespace mochi::dense {
namespace {

/// Blocks are filtered in pieces whose doubles stay in the first-level cache.
constexpr size_t kPieceFrames = 1024;

Stretch piece_at(size_t begin, Stretch block) {
  return {begin, std::min(begin + kPieceFrames, block.end)};
}

}  // namespace

void FilterRunner::sum_references(const Filter& filter, Stretch piece) {
  sums_.resize(piece.size());
  std::fill_n(sums_.data(), piece.size() + kernels::kFilterGroup, filter.rounding());
  for (size_t i = 0; i < rows_.references.size(); ++i) {
    lay_out_taps(filter.behind(i), filter.ahead(i).taps, taps_);
    if (taps_.empty()) continue;
    const size_t behind = filter.behind(i).taps.size();
    const double* present =
        window_.load(rows_.references[i], piece, behind, filter.ahead(i).taps.size());
    kernels::active().filter.correlate(taps_, present + 1 - behind, sums_);
  }
}

void FilterRunner::subtract(const Filter& filter, Stretch block, std::span<int32_t> residuals) {
  if (!grid_ && NarrowRunner::can_subtract(filter, rows_.bits)) {
    return narrow_.subtract(filter, block, residuals);
  }
  const kernels::FilterKernels& kernels = kernels::active().filter;
  for (size_t begin = block.begin; begin < block.end; begin += kPieceFrames) {
    const Stretch piece = piece_at(begin, block);
    sum_references(filter, piece);
    lay_out_taps(filter.own(), {}, taps_);
    const double* signal = window_.load(rows_.own, piece, taps_.size(), 0);
    kernels.correlate(taps_, signal - taps_.size(), sums_);

    int32_t* const out = &residuals[begin];
    const int32_t* const samples = &rows_.own[begin];
    kernels.shift_sums(sums_, filter.shift, out);
    if (grid_) {
      const kernels::Grid grid = grid_->grid();
      for (size_t i = 0; i < piece.size(); ++i) {
        out[i] = static_cast<int32_t>(grid.nearest_rank(samples[i]) - grid.nearest_rank(out[i]));
      }
    } else {
      for (size_t i = 0; i < piece.size(); ++i) {
        out[i] = static_cast<int32_t>(static_cast<uint32_t>(samples[i]) - out[i]);
      }
    }
  }
}

void FilterRunner::restore(const Filter& filter, Stretch block, std::span<int32_t> samples) {
  if (!grid_ && NarrowRunner::can_restore(filter, rows_.bits)) {
    return narrow_.restore(filter, block, samples);
  }
  for (size_t begin = block.begin; begin < block.end; begin += kPieceFrames) {
    const Stretch piece = piece_at(begin, block);
    sum_references(filter, piece);
    const std::vector<int32_t>& taps = filter.own().taps;
    double* signal = window_.load_history(samples.first(begin), taps.size() + kernels::kFilterGroup,
                                          piece.size());
    kernels::active().filter.recurse({taps, filter.shift, sums_.data(),
                                      samples.subspan(begin, piece.size()), signal,
                                      grid_ ? &grid_->grid() : nullptr});
  }
}

}  // namespace mochi::dense
