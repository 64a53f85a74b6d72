#include "dense/transform/float_scale.h"

#include <algorithm>
#include <cmath>
#include <vector>

namespace mochi::dense {
namespace {

/// Among this many values of up to 24 bits, some two are only a few steps apart.
constexpr size_t kProbeSamples = 2048;
constexpr int kMostStepsInSmallestGap = 12;
/// A sample that misses the scale costs its own bits and a click in the row.
constexpr size_t kSamplesPerMiss = 256;

/// Something that is a whole number of steps, give or take its rounding.
struct Multiple {
  double size;
  double tolerance;
};

/// The steps that are still possible.
class StepRange {
 public:
  StepRange(Multiple first, int steps)
      : low_((first.size - first.tolerance) / steps),
        high_((first.size + first.tolerance) / steps) {}

  double middle() const { return (low_ + high_) / 2; }

  /// Narrows the range to the steps that divide `multiple`, or returns false if none does. If
  /// several counts of steps would fit, the range stays as it is.
  bool narrow(Multiple multiple) {
    const double least = multiple.size - multiple.tolerance;
    const double most = multiple.size + multiple.tolerance;
    const double count = std::max(std::ceil(least / high_), 1.0);
    if (count * low_ > most) return false;
    if ((count + 1) * low_ > most) {
      low_ = std::max(low_, least / count);
      high_ = std::min(high_, most / count);
    }
    return true;
  }

 private:
  double low_;
  double high_;
};

class ScaleSearch {
 public:
  ScaleSearch(std::span<const uint64_t> samples, FloatLayout layout)
      : samples_(samples), layout_(layout) {}

  /// Looks at every few samples from `first` on, so another start avoids a stray value.
  std::optional<ScaledChannel> attempt(size_t first) {
    take_probe(first);
    if (probe_.empty()) return std::nullopt;
    const std::vector<Multiple> multiples = multiples_in_probe();
    const Multiple smallest = multiples.front();
    for (int steps = 1;
         steps <= kMostStepsInSmallestGap && smallest.size > 4 * steps * smallest.tolerance;
         ++steps) {
      StepRange range(smallest, steps);
      if (!std::ranges::all_of(multiples, [&](Multiple m) { return range.narrow(m); })) continue;
      if (const auto scale = scale_within(range)) return scale;
      break;
    }
    return power_of_two();
  }

 private:
  bool is_usable(uint64_t pattern) const {
    return layout_.is_normal(pattern) && is_valid_factor(std::abs(layout_.value(pattern)));
  }

  void take_probe(size_t first) {
    probe_.clear();
    for (size_t i = first; i < samples_.size(); i += samples_.size() / kProbeSamples + 1) {
      if (is_usable(samples_[i])) probe_.push_back(samples_[i]);
    }
    single_ = std::ranges::all_of(probe_, [&](uint64_t pattern) {
      return static_cast<float>(layout_.value(pattern)) == layout_.value(pattern);
    });
  }

  Multiple multiple_of(uint64_t pattern) const {
    const double size = std::abs(layout_.value(pattern));
    // Without its mantissa: the power of two at or below it.
    const auto binade = std::bit_cast<double>(std::bit_cast<uint64_t>(size) >> 52 << 52);
    // The tolerance is half a unit in the last place. Doubles get more, as the arithmetic here
    // rounds as coarsely as that which made them.
    return {size, binade * (single_ ? 0x1.00001p-24 : 0x1p-51)};
  }

  /// The magnitudes and the gaps between them, smallest first.
  std::vector<Multiple> multiples_in_probe() const {
    std::vector<Multiple> multiples(probe_.size());
    std::ranges::transform(probe_, multiples.begin(), [&](uint64_t p) { return multiple_of(p); });
    std::ranges::sort(multiples, {}, &Multiple::size);
    for (size_t i = 1; i < probe_.size(); ++i) {
      const double gap = multiples[i].size - multiples[i - 1].size;
      if (gap > 0) multiples.push_back({gap, multiples[i].tolerance + multiples[i - 1].tolerance});
    }
    std::ranges::sort(multiples, {}, &Multiple::size);
    return multiples;
  }

  /// Tries the ways in which programs scale: by a round divisor, a float or a double.
  std::optional<ScaledChannel> scale_within(StepRange range) const {
    for (const ScaledChannel scale :
         {ScaledChannel{1 / std::round(1 / range.middle()), false, single_},
          {std::round(1 / range.middle()), true, single_},
          {static_cast<float>(range.middle()), false, single_},
          {static_cast<float>(1 / range.middle()), true, single_}}) {
      if (fits(scale)) return scale;
    }
    for (const uint64_t pattern : samples_) {
      if (is_usable(pattern)) range.narrow(multiple_of(pattern));
    }
    for (const int places : {0, 1, -1, 2, -2, 3, -3, 4, -4}) {
      for (const bool divides : {false, true}) {
        const auto estimate = std::bit_cast<int64_t>(divides ? 1 / range.middle() : range.middle());
        const ScaledChannel scale = {std::bit_cast<double>(estimate + places), divides, single_};
        if (fits(scale)) return scale;
      }
    }
    return std::nullopt;
  }

  /// Needs no gap, so it also serves loud integers that are as wide as the mantissa.
  std::optional<ScaledChannel> power_of_two() const {
    int lowest = INT32_MAX;
    int highest = INT32_MIN;
    for (const uint64_t pattern : probe_) {
      const int top = std::ilogb(layout_.value(pattern));
      const int zeros = std::countr_zero(pattern | uint64_t{1} << layout_.mantissa_bits);
      lowest = std::min(lowest, top - layout_.mantissa_bits + zeros);
      highest = std::max(highest, top);
    }
    const ScaledChannel scale = {std::ldexp(1.0, lowest), false, layout_.bits == 32};
    if (highest - lowest > (single_ ? 24 : 31) || !fits(scale)) return std::nullopt;
    return scale;
  }

  bool fits(const ScaledChannel& scale) const {
    const auto is_miss = [&](uint64_t pattern) {
      return is_usable(pattern) && scale_to_integer(pattern, scale, layout_) == 0;
    };
    return is_valid_factor(scale.factor) && std::ranges::none_of(probe_, is_miss) &&
           std::ranges::count_if(samples_, is_miss) * kSamplesPerMiss <= samples_.size();
  }

  std::span<const uint64_t> samples_;
  FloatLayout layout_;
  std::vector<uint64_t> probe_;
  bool single_ = true;
};

}  // namespace

int32_t scale_to_integer(uint64_t pattern, const ScaledChannel& map, FloatLayout layout) {
  if (!layout.is_normal(pattern)) return 0;
  const double value = layout.value(pattern);
  const double exact = map.divides ? value * map.factor : value / map.factor;
  if (!(exact > INT32_MIN - 0.5 && exact < INT32_MAX + 0.5)) return 0;
  const auto whole = static_cast<int32_t>(exact + std::copysign(0.5, exact));
  return scale_to_float(whole, map, layout) == pattern ? whole : 0;
}

std::optional<ScaledChannel> find_scale(std::span<const uint64_t> samples, FloatLayout layout) {
  ScaleSearch search(samples, layout);
  const std::optional<ScaledChannel> scale = search.attempt(0);
  return scale ? scale : search.attempt(samples.size() / 2 + 1);
}

}  // namespace mochi::dense
