// The autocorrelation of the whole chunk, at a reduced rate, names the likely lags. Each block then
// tries them at the full rate. Both steps work on whitened audio: what a lattice predicts anyway is
// not worth finding again.
#include "dense/adaptive/repeat_search.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <span>
#include <utility>
#include <vector>

#include "dense/adaptive/autocorrelation.h"
#include "dense/adaptive/lattice.h"

namespace mochi::dense::adaptive {
namespace {

constexpr uint32_t kDecimation = 8;
constexpr size_t kLikelyLags = 96;
/// Shorter ones are mostly the pitch of a note, which the lattices see.
constexpr size_t kShortestLag = 2048;
/// In the units of BlockMatcher::worth. The price of changing the lag is mostly the time that the
/// mixer needs to adapt, which costs far more than the bits of the lag.
constexpr float kWorthOfNoRepeat = 0.004f;
constexpr float kPriceOfChange = 0.25f;

std::vector<float> sum_of_channels(const Planes& planes, size_t first_channel, size_t channels) {
  std::vector<float> sum(planes.frames());
  for (size_t channel = first_channel; channel < first_channel + channels; ++channel) {
    const std::span<const int32_t> samples = planes[channel];
    for (size_t i = 0; i < sum.size(); ++i) sum[i] += static_cast<float>(samples[i]);
  }
  return sum;
}

/// Low-passes with a triangle and keeps one sample in kDecimation.
std::vector<float> decimated(std::span<const float> signal) {
  std::vector<float> low(signal.size() / kDecimation - 1);
  for (size_t i = 0; i < low.size(); ++i) {
    const float* run = &signal[i * kDecimation];
    for (size_t k = 0; k < kDecimation; ++k) {
      low[i] += (k + 1.f) * run[k] + (kDecimation - 1.f - k) * run[kDecimation + k];
    }
    low[i] /= kDecimation * kDecimation;
  }
  return low;
}

/// The smallest lattice, as it need only flatten the spectrum. The weight shift of 5 is what limits
/// the output of `whiten` to 32.
constexpr LatticeSettings kWhitener = {
    .rows = 1, .window = 2000, .weight_shift = 5, .source = Source::kNothing, .taps = 0};

/// Replaces a signal by its prediction error, levelled to a mean size of 1 and at most 32.
void whiten(std::span<float> signal) {
  Lattice lattice(kWhitener, 1);
  for (float& sample : signal) {
    lattice.predict(0);
    const float error = sample - lattice.prediction();
    lattice.update(0, sample, error);
    sample = error / lattice.mean_error();
  }
}

/// 0, and the lags at the full rate around the highest peaks of the autocorrelation.
std::vector<uint32_t> likely_lags(std::vector<float> low) {
  whiten(low);
  const std::vector<float> correlation = autocorrelation_at_every_lag(low);
  std::vector<uint32_t> peaks;
  for (uint32_t lag = kShortestLag / kDecimation; lag + 1 < correlation.size(); ++lag) {
    const float beside = std::max(correlation[lag - 1], correlation[lag + 1]);
    if (correlation[lag] > beside) peaks.push_back(lag);
  }
  const size_t kept = std::min(peaks.size(), kLikelyLags);
  std::ranges::partial_sort(peaks, peaks.begin() + kept, [&](uint32_t a, uint32_t b) {
    return std::pair(correlation[a], a) > std::pair(correlation[b], b);
  });
  std::vector<uint32_t> lags = {0};
  for (const uint32_t peak : std::span(peaks).first(kept)) {
    const uint32_t first = peak * kDecimation - kDecimation / 2;
    for (uint32_t lag = first; lag <= first + kDecimation; ++lag) lags.push_back(lag);
  }
  return lags;
}

/// Compares blocks of whitened audio with their past, in 16-bit integers for speed.
class BlockMatcher {
 public:
  explicit BlockMatcher(std::vector<float> signal)
      : levels_(signal.size() + Repeats::kBlockFrames), energy_before_(levels_.size() + 1) {
    whiten(signal);
    // At most 32 * 16 in size, so that a block's products sum to at most 2^28.
    std::ranges::transform(signal, levels_.begin(),
                           [](float level) { return static_cast<int16_t>(16 * level); });
    for (size_t i = 0; i < levels_.size(); ++i) {
      energy_before_[i + 1] = energy_before_[i] + levels_[i] * levels_[i];
    }
  }

  /// From 0 to 1, rising with what the repeat would save.
  float worth(size_t block, uint32_t lag) const {
    if (lag == 0) return kWorthOfNoRepeat;
    if (!Repeats::reachable(lag, block)) return -std::numeric_limits<float>::infinity();
    const size_t now = block * Repeats::kBlockFrames;
    const auto product = static_cast<float>(dot(&levels_[now], &levels_[now - lag]));
    const float likeness = product * product / (energy(now) * energy(now - lag));
    return likeness / (2 - likeness);
  }

 private:
  static int32_t dot(const int16_t* a, const int16_t* b) {
    int32_t sum = 0;
    for (size_t i = 0; i < Repeats::kBlockFrames; ++i) sum += a[i] * b[i];
    return sum;
  }

  float energy(size_t start) const {
    const uint32_t sum = energy_before_[start + Repeats::kBlockFrames] - energy_before_[start];
    return static_cast<float>(sum + 1);
  }

  std::vector<int16_t> levels_;
  /// May wrap around; the difference over one block is still right.
  std::vector<uint32_t> energy_before_;
};

/// Viterbi's algorithm: the lags whose worth, less the price of each change, is greatest.
void choose_lags(const BlockMatcher& matcher, std::span<const uint32_t> candidates,
                 std::span<uint32_t> lags) {
  /// The best way to reach the current block with one candidate.
  struct Path {
    float worth = 0;
    size_t since = 0;  ///< The block of its last change.
  };
  std::vector<Path> paths(candidates.size());
  std::vector<size_t> best_since(lags.size());
  float best_worth = 0;
  for (size_t block = 0; block < lags.size(); ++block) {
    const Path changed = {best_worth - kPriceOfChange, block};
    for (size_t i = 0; i < paths.size(); ++i) {
      if (paths[i].worth < changed.worth) paths[i] = changed;
      paths[i].worth += matcher.worth(block, candidates[i]);
    }
    const auto best = std::ranges::max_element(paths, {}, &Path::worth);
    best_worth = best->worth;
    best_since[block] = best->since;
    lags[block] = candidates[best - paths.begin()];
  }
  for (size_t end = lags.size(); end > 0; end = best_since[end - 1]) {
    std::fill(&lags[best_since[end - 1]], &lags[end - 1], lags[end - 1]);
  }
}

}  // namespace

Repeats find_repeats(const Planes& planes, size_t first_channel, size_t channels) {
  Repeats repeats = Repeats::none(planes.frames());
  if (planes.frames() <= kShortestLag) return repeats;
  std::vector<float> signal = sum_of_channels(planes, first_channel, channels);
  const std::vector<uint32_t> candidates = likely_lags(decimated(signal));
  choose_lags(BlockMatcher(std::move(signal)), candidates, repeats.lags);
  return repeats;
}

}  // namespace mochi::dense::adaptive
