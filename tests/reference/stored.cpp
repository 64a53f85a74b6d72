// docs/format-stored.md: Payload and Blocks.
#include <algorithm>
#include <cstdlib>

#include "reference/adaptive_header.h"
#include "reference/methods.h"
#include "reference/stored_residuals.h"

namespace mochi::reference {
namespace {

using Taps = std::vector<int64_t>;

struct StoredBlock {
  struct Reference {
    const Row* y;
    Taps behind;
    Taps ahead;
  };

  int64_t end = 0;
  int shift = 0;
  Taps own;
  std::vector<Reference> references;
};

Taps read_taps(Fields& in, int limit, int shift) {
  static constexpr int kTrendA[] = {0, -4, -8, -8, -12, -14, -4, 5};
  static constexpr int kTrendB[] = {0, 0, 0, -4, -6, -7, -5, 0};
  const int64_t n = in.count(4);
  require(n <= limit, "too many taps");
  if (n == 0) return {};
  int64_t precision = in.bounded(shift);
  const int coarsest = in.bounded(precision);
  const int trend = in.bounded(7);
  int64_t last = 0;
  int64_t second_last = 0;
  int64_t spread = 8 * two_to(shift);
  Taps taps;
  for (int64_t k = 0; k < n; ++k) {
    if (k > 0 && precision > coarsest) precision -= in.unary();
    require(precision >= coarsest, "too coarse a tap");
    const int64_t d = shift - precision;
    const int64_t guess =
        (kTrendA[trend] * last + kTrendB[trend] * second_last + two_to(d + 2)) >> (d + 3);
    const int64_t m = 1 + (3 * spread >> (d + 5));
    int64_t folded = in.golomb(m);
    if (folded >= 8 * m) folded += m * in.count(0);
    require(folded < two_to(32), "too large a miss");
    const int64_t miss = unfold(folded);
    taps.push_back((guess + miss) * two_to(d));
    require(std::abs(taps.back()) < two_to(28), "too large a tap");
    spread += (16 * std::abs(miss) * two_to(d) - spread) >> 2;
    second_last = last;
    last = taps.back();
  }
  return taps;
}

int64_t magnitude_of(const Taps& taps) {
  int64_t sum = 0;
  for (const int64_t tap : taps) sum += std::abs(tap);
  return sum;
}

StoredBlock read_block(Fields& in, int64_t start, int64_t frames,
                       const std::vector<const Row*>& references, int row_bits) {
  StoredBlock block;
  const int64_t a = 32 * two_to(in.bounded(11));
  block.end = std::min((start / a + 1) * a, frames);
  block.shift = in.bounded(23);
  block.own = read_taps(in, 512, block.shift);
  int64_t magnitude = magnitude_of(block.own);
  for (const Row* y : references) {
    const Taps behind = read_taps(in, 64, block.shift);
    const Taps ahead = read_taps(in, 64, block.shift);
    magnitude += magnitude_of(behind) + magnitude_of(ahead);
    block.references.push_back({y, behind, ahead});
  }
  require(magnitude <= two_to(51 - row_bits), "the taps add up to too much");
  return block;
}

/// The sum of `taps[k] * row[first + k * step]`, with 0 outside the row.
int64_t weighted_sum(const Taps& taps, const Row& row, int64_t first, int step) {
  const int64_t size = std::ssize(row);
  int64_t sum = 0;
  int64_t at = first;
  for (const int64_t tap : taps) {
    if (at >= 0 && at < size) sum += tap * row[at];
    at += step;
  }
  return sum;
}

int64_t prediction_at(const StoredBlock& block, const Row& x, int64_t i) {
  int64_t sum = two_to(block.shift) / 2 + weighted_sum(block.own, x, i - 1, -1);
  for (const auto& [y, behind, ahead] : block.references) {
    sum += weighted_sum(behind, *y, i, -1) + weighted_sum(ahead, *y, i + 1, 1);
  }
  return as_signed(sum >> block.shift, 32);
}

int64_t step_along(const Row& values, int64_t prediction, int64_t residual) {
  const int64_t size = std::ssize(values);
  int64_t nearest = std::lower_bound(values.begin(), values.end(), prediction) - values.begin();
  if (nearest == size ||
      (nearest > 0 && prediction - values[nearest - 1] <= values[nearest] - prediction)) {
    --nearest;
  }
  const int64_t rank = nearest + residual;
  return values[rank >= 0 && rank < size ? rank : size - 1];
}

Row read_stored_row(Fields& in, const std::vector<Row>& earlier, int64_t frames, int row_bits) {
  const int r = std::ssize(earlier);
  std::vector<const Row*> references(in.bounded(std::min(r, 8)));
  for (const Row*& reference : references) reference = &earlier[in.truncated(r)];
  const Row values = in.flag() ? read_value_set(in, row_bits) : Row();
  const Row residuals = read_residuals(in, frames);

  Row x(frames);
  for (int64_t i = 0; i < frames;) {
    const StoredBlock block = read_block(in, i, frames, references, row_bits);
    for (; i < block.end; ++i) {
      const int64_t prediction = prediction_at(block, x, i);
      x[i] = values.empty() ? as_signed(prediction + residuals[i], 32)
                            : step_along(values, prediction, residuals[i]);
      require(fits(x[i], row_bits), "a value beyond row_bits");
    }
  }
  return x;
}

}  // namespace

std::vector<Row> decode_stored(OctetView payload, size_t row_count, size_t frames, int row_bits) {
  Fields in(payload);
  std::vector<Row> rows;
  while (rows.size() < row_count) rows.push_back(read_stored_row(in, rows, frames, row_bits));
  require(in.bits_left() < 8, "bytes follow the last row");
  return rows;
}

}  // namespace mochi::reference
