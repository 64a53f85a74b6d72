#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>

namespace mochi::dense::adaptive {

/// The distribution of errors divided by their scale: a histogram, the same on both sides of zero,
/// that is learnt as coding goes. Its bins widen with distance as the spacing of floats does, so
/// the bits of 1 + |error| / 2 are the bin and the place within it.
class ErrorShape {
 public:
  ErrorShape() { refresh(); }

  /// The probability of less than `error`. It never falls as `error` rises, despite rounding.
  double cumulative(double error) const {
    const uint64_t place = place_of(error);
    const size_t bin = place >> kPlaceBits;
    const double within = static_cast<int64_t>(place % kBinSize) * (1.0 / kBinSize);
    const double mass = below_[bin] + within * (below_[bin + 1] - below_[bin]);
    return 0.5 + std::copysign(mass * half_share_, error);
  }

  /// Roughly the inverse of `cumulative`, as a first guess for the decoder.
  double quantile(double probability) const {
    const double mass = std::min(std::abs(2 * probability - 1), 1 - 0x1p-40) * below_.back();
    size_t bin = 0;
    for (size_t step = kBins / 2; step > 0; step /= 2) bin += (below_[bin + step] <= mass) * step;
    const double within = (mass - below_[bin]) / (below_[bin + 1] - below_[bin]);
    const uint64_t place = bin * kBinSize + static_cast<int64_t>(within * kBinSize);
    return std::copysign(2 * (std::bit_cast<double>(place + kBitsOfOne) - 1), probability - 0.5);
  }

  void update(double error) {
    counts_[place_of(error) >> kPlaceBits] += kCountStep;
    if (++updates_ % kRefreshPeriod == 0) refresh();
  }

 private:
  static constexpr size_t kBins = 128;
  static constexpr int kPlaceBits = 48;  // Leaves 4 bits of the mantissa: 16 bins an octave.
  static constexpr uint64_t kBinSize = uint64_t{1} << kPlaceBits;
  static constexpr uint64_t kBitsOfOne = std::bit_cast<uint64_t>(1.0);
  static constexpr uint32_t kCountStep = 256;
  static constexpr uint32_t kRefreshPeriod = 64;
  static constexpr uint32_t kFirstPrior = 4096;
  static constexpr uint32_t kMostSum = 1 << 24;

  static uint64_t place_of(double error) {
    const uint64_t place = std::bit_cast<uint64_t>(1 + 0.5 * std::abs(error)) - kBitsOfOne;
    return std::min(place, kBins * kBinSize - 1);
  }

  /// Sums the counts, on top of a prior that leaves no bin empty, and lets old counts fade.
  void refresh() {
    uint32_t sum = 0;
    uint32_t prior = kFirstPrior;
    for (size_t bin = 0; bin < kBins; ++bin) {
      sum += counts_[bin] + prior;
      below_[bin + 1] = sum;
      prior -= prior / 8;
    }
    half_share_ = 0.5 / sum;
    if (sum > kMostSum) {
      for (uint32_t& count : counts_) count -= count / 4;
    }
  }

  std::array<uint32_t, kBins> counts_{};
  std::array<double, kBins + 1> below_{};
  double half_share_ = 0;
  uint32_t updates_ = 0;
};

}  // namespace mochi::dense::adaptive
