#include "dense/stored/value_grid.h"

#include <algorithm>

namespace mochi::dense {
namespace {

/// Whether every value near zero occurs, as in most audio. Such audio has no gaps to exploit, and
/// this test takes a fraction of the time of a full tally.
bool is_solid_near_zero(std::span<const int32_t> samples) {
  constexpr uint32_t kValues = 64;
  constexpr size_t kGroup = 16;
  const auto place_of = [](int32_t sample) { return static_cast<uint32_t>(sample) + kValues / 2; };
  uint64_t used = 0;
  for (; samples.size() >= kGroup && used != UINT64_MAX; samples = samples.subspan(kGroup)) {
    // Loud audio is seldom near zero, and the compiler can make this test with vectors.
    uint32_t near = 0;
#pragma GCC unroll 1
    for (size_t i = 0; i < kGroup; ++i) near += place_of(samples[i]) < kValues;
    if (near == 0) continue;
    for (const int32_t sample : samples.first(kGroup)) {
      used |= uint64_t{place_of(sample) < kValues} << place_of(sample) % kValues;
    }
  }
  return used == UINT64_MAX;
}

}  // namespace

std::optional<ValueSet> find_value_set(std::span<const int32_t> samples) {
  return is_solid_near_zero(samples) ? std::nullopt : ValueSet::detect(samples);
}

ValueGrid::ValueGrid(const ValueSet& set)
    : grid_{set.values(), set.values().front(), set.values().back(), nullptr, 0} {
  // The index must not be much more work than reading the set was.
  const auto most_buckets = static_cast<int64_t>(std::min<size_t>(64 * set.size(), 1 << 16));
  const int64_t range = int64_t{grid_.highest} - grid_.lowest;
  while (range >> grid_.bucket_bits >= most_buckets) ++grid_.bucket_bits;
  for (size_t rank = 0; rank + 1 < set.size(); ++rank) {
    const int64_t last = (int64_t{set.value(rank)} + set.value(rank + 1)) >> 1;
    ranks_.resize(((last - grid_.lowest) >> grid_.bucket_bits) + 1, static_cast<uint16_t>(rank));
  }
  ranks_.resize((range >> grid_.bucket_bits) + 2, static_cast<uint16_t>(set.size() - 1));
  grid_.ranks = ranks_.data();
}

}  // namespace mochi::dense
