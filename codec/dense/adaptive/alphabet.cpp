#include "dense/adaptive/alphabet.h"

#include <utility>

#include "mochi/error.h"

namespace mochi::dense::adaptive {

Alphabet::Alphabet(int64_t lowest, int64_t highest)
    : lowest_(lowest), highest_(highest), size_(highest - lowest + 1) {}

Alphabet::Alphabet(ValueSet set)
    : lowest_(set.values().front()),
      highest_(set.values().back()),
      size_(static_cast<int64_t>(set.size())),
      set_(std::move(set)) {}

Alphabet Alphabet::of(std::span<const int32_t> samples) {
  if (std::optional<ValueSet> set = ValueSet::detect(samples)) return Alphabet(std::move(*set));
  const auto [lowest, highest] = std::ranges::minmax(samples);
  return {lowest, highest};
}

Alphabet Alphabet::read(codes::BitReader& in, int bits) {
  if (in.read(1) != 0) return Alphabet(ValueSet::read(in, bits));
  const int64_t lowest = in.read_signed(bits);
  const int64_t highest = in.read_signed(bits);
  if (highest < lowest) throw Error(ErrorKind::kDamaged, "a channel's range of values is empty");
  return {lowest, highest};
}

void Alphabet::write(codes::BitWriter& out, int bits) const {
  out.write(set_.has_value(), 1);
  if (set_) return set_->write(out, bits);
  out.write_signed(lowest_, bits);
  out.write_signed(highest_, bits);
}

}  // namespace mochi::dense::adaptive
