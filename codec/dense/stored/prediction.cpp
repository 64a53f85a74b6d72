#include "dense/stored/prediction.h"

#include <algorithm>

#include "kernels/kernels.h"

namespace mochi::dense {
namespace {

/// Blocks are filtered in pieces whose doubles stay in the first-level cache.
constexpr size_t kPieceFrames = 2048;

Stretch piece_at(size_t begin, Stretch block) {
  return {begin, std::min(begin + kPieceFrames, block.end)};
}

/// Oldest first, as the samples lie.
void lay_out_taps(const TapRun& behind, std::span<const int32_t> ahead, Buffer<double>& out) {
  out.resize(behind.taps.size() + ahead.size());
  std::copy(ahead.begin(), ahead.end(),
            std::reverse_copy(behind.taps.begin(), behind.taps.end(), out.begin()));
}

}  // namespace

void FilterRunner::sum_references(const Filter& filter, Stretch piece) {
  sums_.resize(piece.size() + kernels::kFilterGroup);
  std::fill(sums_.begin(), sums_.end(), (1 << filter.shift) >> 1);
  sums_.resize(piece.size());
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
    if (grid_ != nullptr) {
      for (size_t i = 0; i < piece.size(); ++i) out[i] = grid_->steps(out[i], samples[i]);
    } else {
      for (size_t i = 0; i < piece.size(); ++i) {
        out[i] = static_cast<int32_t>(static_cast<uint32_t>(samples[i]) - out[i]);
      }
    }
  }
}

void FilterRunner::restore(const Filter& filter, Stretch block, std::span<int32_t> samples) {
  for (size_t begin = block.begin; begin < block.end; begin += kPieceFrames) {
    const Stretch piece = piece_at(begin, block);
    sum_references(filter, piece);
    double* signal = window_.load(samples.first(begin), piece, filter.own().taps.size(), 0);
    const std::span<int32_t> residuals = samples.subspan(begin, piece.size());
    if (grid_ != nullptr) {
      restore_on_grid(filter, residuals, signal);
    } else {
      kernels::active().filter.recurse(
          {filter.own().taps, filter.shift, sums_.data(), residuals, signal});
    }
  }
}

/// `signal` is zero from its start on, so filtering a group of it weighs only the samples before.
void FilterRunner::restore_on_grid(const Filter& filter, std::span<int32_t> samples,
                                   double* signal) {
  constexpr size_t kGroup = 2 * kernels::kFilterGroup;
  const kernels::FilterKernels& kernels = kernels::active().filter;
  const std::vector<int32_t>& taps = filter.own().taps;
  std::array<int64_t, kGroup> near_taps{};
  std::copy_n(taps.begin(), std::min(taps.size(), kGroup), near_taps.begin());
  lay_out_taps(filter.own(), {}, taps_);

  for (size_t first = 0; first < samples.size(); first += kGroup) {
    const size_t count = std::min(kGroup, samples.size() - first);
    kernels.correlate(taps_, signal + first - taps_.size(), {&sums_[first], count});
    for (size_t i = first; i < first + count; ++i) {
      auto sum = static_cast<int64_t>(sums_[i]);  // Members of the grid keep it in range.
      for (size_t j = first; j < i; ++j) sum += near_taps[i - 1 - j] * samples[j];
      samples[i] = grid_->step(static_cast<int32_t>(sum >> filter.shift), samples[i]);
      signal[i] = samples[i];
    }
  }
}

}  // namespace mochi::dense
