#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "mochi/codes/bit_reader.h"
#include "mochi/codes/bit_writer.h"

namespace mochi::dense {

/// The sample values that a channel uses. Audio that was amplified after recording, or expanded
/// from A-law, leaves gaps between them, on which a coder need spend no bits. A value's rank is
/// its place in ascending order, from 0.
class ValueSet {
 public:
  static constexpr size_t kMaxSize = size_t{1} << 16;

  /// The values in `samples`, if skipping the gaps should save more than the set costs to store.
  static std::optional<ValueSet> detect(std::span<const int32_t> samples);

  /// `bits` is the width of a sample, 1 to 32. A set that does not fit it is damage.
  static ValueSet read(codes::BitReader& in, int bits);
  void write(codes::BitWriter& out, int bits) const;

  size_t size() const { return values_.size(); }
  std::span<const int32_t> values() const { return values_; }
  int32_t value(size_t rank) const { return values_[rank]; }
  /// How many of the values are less than `value`.
  uint32_t rank(int32_t value) const;

 private:
  explicit ValueSet(std::vector<int32_t> values) : values_(std::move(values)) {}

  std::vector<int32_t> values_;
};

}  // namespace mochi::dense
