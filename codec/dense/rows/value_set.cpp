#include "dense/rows/value_set.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "dense/rows/fields.h"
#include "kernels/kernels.h"
#include "mochi/error.h"

namespace mochi::dense {
namespace {

constexpr int kValueCountBits = 16;
/// A smaller gain is within the error of its estimate.
constexpr double kLeastGainPerSample = 0.02;

struct ValueTally {
  int32_t value;
  uint32_t count;
};

uint32_t value_distance(int32_t from, int32_t to) {
  return static_cast<uint32_t>(to) - static_cast<uint32_t>(from);
}

std::vector<ValueTally> tally_by_table(std::span<const int32_t> samples, int32_t lowest,
                                       uint32_t range) {
  std::vector<uint32_t> counts(size_t{range} + 1);
  for (const int32_t sample : samples) ++counts[value_distance(lowest, sample)];
  std::vector<ValueTally> tallies(counts.size());
  size_t used = 0;
  for (uint32_t offset = 0; offset <= range; ++offset) {
    tallies[used] = {lowest + static_cast<int32_t>(offset), counts[offset]};
    used += counts[offset] != 0;
  }
  tallies.resize(used);
  return tallies;
}

/// Gives up, with an empty result, at more than `most` values.
std::vector<ValueTally> tally_by_hash(std::span<const int32_t> samples, size_t most) {
  std::vector<ValueTally> slots(std::bit_ceil(2 * most + 2));
  const int shift = 64 - std::countr_zero(slots.size());
  size_t used = 0;
  size_t probes_left = 8 * samples.size();  // Keeps the time linear however the values collide.
  for (const int32_t sample : samples) {
    constexpr uint64_t kGoldenRatio = 0x9E3779B97F4A7C15;  // 2^64 / phi, for Fibonacci hashing.
    size_t at = static_cast<uint64_t>(sample) * kGoldenRatio >> shift;
    for (; slots[at].count != 0 && slots[at].value != sample; at = (at + 1) & (slots.size() - 1)) {
      if (probes_left-- == 0) return {};
    }
    slots[at].value = sample;
    used += slots[at].count++ == 0;
    if (used > most) return {};
  }
  std::erase_if(slots, [](const ValueTally& slot) { return slot.count == 0; });
  std::ranges::sort(slots, {}, &ValueTally::value);
  return slots;
}

/// Each value with its count, in ascending order, or nothing if too few recur for a set to pay.
std::vector<ValueTally> tally_values(std::span<const int32_t> samples) {
  if (samples.empty()) return {};
  const kernels::Extent extent = kernels::active().block.extent(samples);
  const uint32_t range = value_distance(extent.lowest, extent.highest);
  if (range < std::min(ValueSet::kMaxSize, 8 * samples.size())) {
    return tally_by_table(samples, extent.lowest, range);
  }
  return tally_by_hash(samples, std::min(ValueSet::kMaxSize, samples.size() / 4));
}

/// The bits saved if every value takes over the probability of half the gap on either side. A
/// value seen once is left out: its gaps are chance, and storing them costs what they save.
double bits_saved_by_gaps(std::span<const ValueTally> tallies) {
  double bits = 0;
  for (size_t i = 1; i + 1 < tallies.size(); ++i) {
    const uint32_t both_gaps = value_distance(tallies[i - 1].value, tallies[i + 1].value);
    if (both_gaps > 2) bits += (tallies[i].count - 1) * std::log2(0.5f * both_gaps);
  }
  return bits;
}

/// An exponential Golomb code for the number of unused values between two used ones, whose order
/// follows the recent gaps.
class ValueGapCode {
 public:
  void write(codes::BitWriter& out, uint64_t gap) {
    write_count(out, static_cast<uint32_t>(gap), order());
    learn(gap);
  }

  uint64_t read(codes::BitReader& in) {
    const uint64_t gap = read_count(in, order(), UINT32_MAX);
    learn(gap);
    return gap;
  }

 private:
  int order() const { return std::bit_width(eight_means_ / 16); }
  void learn(uint64_t gap) { eight_means_ += gap - eight_means_ / 8; }

  uint64_t eight_means_ = 0;
};

}  // namespace

std::optional<ValueSet> ValueSet::detect(std::span<const int32_t> samples) {
  const std::vector<ValueTally> tallies = tally_values(samples);
  const double allowance = bits_saved_by_gaps(tallies) - kLeastGainPerSample * samples.size();
  if (allowance <= tallies.size()) return std::nullopt;  // Each value takes a bit or more.

  std::vector<int32_t> values(tallies.size());
  std::ranges::transform(tallies, values.begin(), &ValueTally::value);
  ValueSet set(std::move(values));
  codes::BitWriter trial;
  set.write(trial, 32);
  if (allowance <= trial.bits_written()) return std::nullopt;
  return set;
}

ValueSet ValueSet::read(codes::BitReader& in, int bits) {
  const size_t size = in.read(kValueCountBits) + 1;
  int64_t value = in.read_signed(bits);
  std::vector<int32_t> values = {static_cast<int32_t>(value)};
  for (ValueGapCode gaps; values.size() < size;) {
    value += static_cast<int64_t>(gaps.read(in)) + 1;
    if (value >= int64_t{1} << (bits - 1)) {
      throw Error(ErrorKind::kDamaged, "a value set exceeds the width of a sample");
    }
    values.push_back(static_cast<int32_t>(value));
  }
  return ValueSet(std::move(values));
}

void ValueSet::write(codes::BitWriter& out, int bits) const {
  out.write(size() - 1, kValueCountBits);
  out.write_signed(values_[0], bits);
  ValueGapCode gaps;
  for (size_t i = 1; i < size(); ++i) {
    gaps.write(out, value_distance(values_[i - 1], values_[i]) - 1);
  }
}

uint32_t ValueSet::rank(int32_t value) const {
  // Without branches, which samples would make unpredictable.
  size_t first = 0;
  for (size_t count = size(); count > 1; count -= count / 2) {
    first += (values_[first + count / 2 - 1] < value) * (count / 2);
  }
  return static_cast<uint32_t>(first + (values_[first] < value));
}

}  // namespace mochi::dense
