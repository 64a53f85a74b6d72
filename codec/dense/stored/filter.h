// A block's predictor, and how it is stored.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "base/buffer.h"
#include "dense/rows/fields.h"
#include "kernels/filter/filter.h"

namespace mochi::dense {

inline constexpr size_t kMaxOwnTaps = kernels::kMaxFilterTaps;
inline constexpr size_t kMaxReferences = 8;
/// On each side of the present, for each reference.
inline constexpr size_t kMaxReferenceTaps = 64;
inline constexpr int kMaxPrecision = 23;

/// The taps on one row that lead away from the present in one direction, nearest first.
struct TapRun {
  /// In units of 2^-shift, each a multiple of 2^-precision.
  std::vector<int32_t> taps;
  /// The fractional bits of each tap, which never rise along the run. Far taps weigh only what
  /// nearer ones left unexplained, which is small, so they can be coarse.
  std::vector<uint8_t> precisions;
};

struct Filter {
  /// The row's own past. Then, for each reference, its present and past, and its future.
  std::vector<TapRun> runs;
  /// The highest precision of any tap.
  int shift = 0;

  const TapRun& own() const { return runs[0]; }
  const TapRun& behind(size_t reference) const { return runs[1 + 2 * reference]; }
  const TapRun& ahead(size_t reference) const { return runs[2 + 2 * reference]; }
  size_t tap_count() const;
  /// The sum of the magnitudes of all taps.
  int64_t gain() const;
  /// What every sum starts from, so that shifting it rounds to nearest.
  int32_t rounding() const { return (1 << shift) >> 1; }

  /// Whether each tap fits the format and doubles hold every sum over samples of this width.
  bool is_exact_for(int bits) const;
};

/// Writes the taps to `out` in the order of the samples that they weigh, oldest first.
template <class T>
void lay_out_taps(const TapRun& behind, std::span<const int32_t> ahead, Buffer<T>& out) {
  out.resize(behind.taps.size() + ahead.size());
  std::copy(ahead.begin(), ahead.end(),
            std::reverse_copy(behind.taps.begin(), behind.taps.end(), out.begin()));
}

void write_filter(BitWriter& out, const Filter& filter);
/// `filter` has the right number of runs, whose memory is reused.
void read_filter(BitReader& in, Filter& filter);

}  // namespace mochi::dense
