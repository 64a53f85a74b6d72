#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>

#include "dense/rows/value_set.h"

namespace mochi::dense::adaptive {

/// The values that a channel's samples can take: all from its lowest to its highest, or a set.
class Alphabet {
 public:
  static Alphabet of(std::span<const int32_t> samples);
  static Alphabet read(codes::BitReader& in, int bits);
  void write(codes::BitWriter& out, int bits) const;

  int64_t size() const { return size_; }
  int32_t value(int64_t rank) const {
    return set_ ? set_->value(rank) : static_cast<int32_t>(lowest_ + rank);
  }
  int64_t rank(int32_t value) const { return set_ ? set_->rank(value) : value - lowest_; }

  /// Halfway between the value of `rank`, which is not 0, and the one before.
  double lower_edge(int64_t rank) const {
    return 0.5 * static_cast<double>(int64_t{value(rank - 1)} + value(rank));
  }

  /// The rank of the value nearest to `point`.
  int64_t nearest(double point) const {
    const double inside = std::clamp<double>(point, lowest_, highest_);
    // NOLINTNEXTLINE(bugprone-incorrect-roundings): never negative, and the format says just this.
    if (!set_) return static_cast<int64_t>(inside - lowest_ + 0.5);
    const auto whole = static_cast<int32_t>(inside);
    const int64_t above = rank(whole + (whole < inside));
    return above - (above > 0 && inside < lower_edge(above));
  }

 private:
  Alphabet(int64_t lowest, int64_t highest);
  explicit Alphabet(ValueSet set);

  int64_t lowest_;
  int64_t highest_;
  int64_t size_;
  std::optional<ValueSet> set_;
};

}  // namespace mochi::dense::adaptive
