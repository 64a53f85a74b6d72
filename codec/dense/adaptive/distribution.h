#pragma once

#include <cstdint>

#include "dense/adaptive/alphabet.h"
#include "dense/adaptive/error_shape.h"
#include "dense/adaptive/range_coder.h"

namespace mochi::dense::adaptive {

/// The probability of each value of one sample: an ErrorShape, centred on the prediction and
/// stretched by the expected error. The lowest and highest values take the whole of the tails,
/// which makes clipping cheap.
class Distribution {
 public:
  Distribution(const Alphabet& alphabet, const ErrorShape& shape, double center, float scale)
      : alphabet_(alphabet),
        shape_(shape),
        center_(center),
        scale_(scale),
        inverse_scale_(1 / scale),
        spread_(static_cast<double>(kTotal - alphabet.size())) {}

  double center() const { return center_; }
  double normalised(double value) const { return (value - center_) * inverse_scale_; }

  void encode(RangeEncoder& coder, int32_t sample) const {
    coder.encode(share(alphabet_.rank(sample)));
  }

  int32_t decode(RangeDecoder& coder) const {
    const int64_t point = coder.peek();
    int64_t rank = guess(point);
    Share found = share(rank);
    int64_t first = 0;
    int64_t last = alphabet_.size() - 1;
    while (point < found.begin || point >= found.end) {
      if (point < found.begin) {
        last = rank - 1;
      } else {
        first = rank + 1;
      }
      rank = (first + last) / 2;
      found = share(rank);
    }
    coder.consume(found);
    return alphabet_.value(rank);
  }

 private:
  /// Adding the rank gives every value a share of at least 1.
  int64_t start_of(int64_t rank) const {
    if (rank == 0) return 0;
    if (rank == alphabet_.size()) return kTotal;
    const double below = shape_.cumulative(normalised(alphabet_.lower_edge(rank)));
    return static_cast<int64_t>(below * spread_) + rank;
  }

  Share share(int64_t rank) const { return {start_of(rank), start_of(rank + 1)}; }

  /// Nearly always the rank whose share holds `point`.
  int64_t guess(int64_t point) const {
    const double probability = static_cast<double>(point - alphabet_.nearest(center_)) / spread_;
    return alphabet_.nearest(center_ + scale_ * shape_.quantile(probability));
  }

  const Alphabet& alphabet_;
  const ErrorShape& shape_;
  double center_;
  double scale_;
  double inverse_scale_;
  double spread_;
};

}  // namespace mochi::dense::adaptive
