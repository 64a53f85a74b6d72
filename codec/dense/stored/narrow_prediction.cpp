#include "dense/stored/narrow_prediction.h"

#include <algorithm>

#include "kernels/kernels.h"

namespace mochi::dense {

bool NarrowRunner::can_subtract(const Filter& filter, int bits) {
  return (filter.gain() << (bits - 1)) + filter.rounding() <= INT32_MAX;
}

void NarrowRunner::subtract(const Filter& filter, Stretch block, std::span<int32_t> residuals) {
  const std::span<int32_t> sums = residuals.subspan(block.begin, block.size());
  std::ranges::fill(sums, filter.rounding());
  add_references(filter, block, sums);
  lay_out_taps(filter.own(), {}, taps_);
  add_taps(rows_.own, static_cast<ptrdiff_t>(block.begin) - std::ssize(taps_), sums);
  const int32_t* const samples = &rows_.own[block.begin];
  std::transform(sums.begin(), sums.end(), samples, sums.begin(),
                 [shift = filter.shift](int32_t sum, uint32_t sample) {
                   return static_cast<int32_t>(sample - (sum >> shift));
                 });
}

/// The prediction may overflow harmlessly: once the residual is added, the sum is the sample
/// followed by `shift` more bits, so any wrapping on the way cancels. One spare bit reveals a
/// sample that is too wide.
bool NarrowRunner::can_restore(const Filter& filter, int bits) {
  return bits + filter.shift < 32 && filter.own().taps.size() <= kernels::kMaxNarrowTaps;
}

void NarrowRunner::restore(const Filter& filter, Stretch block, std::span<int32_t> samples) {
  const std::span<int32_t> sums = samples.subspan(block.begin, block.size());
  std::ranges::transform(sums, sums.begin(),
                         [shift = filter.shift, rounding = filter.rounding()](int32_t residual) {
                           return residual << shift | rounding;
                         });
  add_references(filter, block, sums);
  kernels::active().narrow_filter.recurse(filter.own().taps, filter.shift,
                                          samples.first(block.begin), sums);
}

void NarrowRunner::add_references(const Filter& filter, Stretch block, std::span<int32_t> sums) {
  for (size_t i = 0; i < rows_.references.size(); ++i) {
    lay_out_taps(filter.behind(i), filter.ahead(i).taps, taps_);
    const auto present = static_cast<ptrdiff_t>(block.begin);
    add_taps(rows_.references[i], present + 1 - std::ssize(filter.behind(i).taps), sums);
  }
}

/// For the first sum, the first of `taps_` weighs sample `first`, which may lie before the row.
void NarrowRunner::add_taps(std::span<const int32_t> row, ptrdiff_t first,
                            std::span<int32_t> sums) {
  if (taps_.empty()) return;
  const ptrdiff_t end = first + std::ssize(sums) + std::ssize(taps_) - 1;
  const ptrdiff_t first_inside = std::max<ptrdiff_t>(first, 0);
  const ptrdiff_t end_inside = std::min(end, std::ssize(row));
  const int32_t* signal = row.data() + first_inside;
  if (first < first_inside || end > end_inside) {
    padded_.resize(end - first);
    std::ranges::fill(padded_, 0);
    std::copy(signal, row.data() + end_inside, &padded_[first_inside - first]);
    signal = padded_.data();
  }
  kernels::active().narrow_filter.correlate(taps_, signal, sums);
}

}  // namespace mochi::dense
