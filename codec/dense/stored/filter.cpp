#include "dense/stored/filter.h"

#include <algorithm>
#include <array>
#include <cstdlib>

#include "mochi/codes/bounded.h"
#include "mochi/codes/golomb.h"
#include "mochi/codes/signed.h"

namespace mochi::dense {
namespace {

constexpr int kTapCountOrder = 4;
constexpr uint64_t kLongestQuotient = 8;
constexpr int64_t kTapLimit = int64_t{1} << 28;

/// Predicts a tap from the two before it, with these factors in eighths. That works because the
/// taps have the inverse of the signal's spectrum, so they oscillate for audio with little treble.
struct TapTrend {
  int last;
  int second_last;
};
constexpr std::array<TapTrend, 8> kTapTrends = {
    {{0, 0}, {-4, 0}, {-8, 0}, {-8, -4}, {-12, -6}, {-14, -7}, {-4, -5}, {5, 0}}};

/// What writer and reader both know on their way along a run.
class TapModel {
 public:
  TapModel(TapTrend trend, int shift)
      : trend_(trend), shift_(shift), spread_(int64_t{8} << shift) {}

  /// In steps of 2^-precision.
  int64_t guess(int precision) const {
    const int drop = shift_ - precision + 3;  // 3 for the eighths.
    return (trend_.last * last_ + trend_.second_last * second_last_ + (1 << (drop - 1))) >> drop;
  }
  /// The Golomb divisor: 1 + 3/2 of the mean miss, in steps of 2^-precision.
  uint32_t divisor(int precision) const {
    return static_cast<uint32_t>(1 + (spread_ * 3 >> (shift_ - precision + 5)));
  }
  void learn(int32_t tap, int64_t miss, int precision) {
    // Moves the mean a quarter of the way to this miss.
    spread_ += ((std::abs(miss) << (shift_ - precision)) * 16 - spread_) >> 2;
    second_last_ = last_;
    last_ = tap;
  }

 private:
  TapTrend trend_;
  int shift_;
  int64_t spread_;  // 16 times the mean of the recent misses, in the units of taps.
  int64_t last_ = 0;
  int64_t second_last_ = 0;
};

size_t choose_trend(const TapRun& run, int shift) {
  std::array<float, kTapTrends.size()> misses{};
  float last = 0;
  float second_last = 0;
  for (size_t i = 0; i < run.taps.size(); ++i) {
    const auto tap = static_cast<float>(run.taps[i]);
    // In units of the recent taps, so that the small ones far out count too.
    const float weight = 1 / (std::abs(tap) + std::abs(last) + std::abs(second_last) +
                              static_cast<float>(1 << (shift - run.precisions[i])));
    for (size_t k = 0; k < misses.size(); ++k) {
      const float guess = static_cast<float>(kTapTrends[k].last) * last +
                          static_cast<float>(kTapTrends[k].second_last) * second_last;
      misses[k] += std::abs(8 * tap - guess) * weight;
    }
    second_last = last;
    last = tap;
  }
  return std::min_element(misses.begin(), misses.end()) - misses.begin();
}

/// A Golomb code, whose quotient goes on in a count where a surprise would make it very long.
void write_miss(BitWriter& out, int32_t miss, uint32_t divisor) {
  const uint32_t folded = codes::fold(miss);
  const bool is_long = folded >= kLongestQuotient * divisor;
  const uint32_t excess = is_long ? folded / divisor - kLongestQuotient : 0;
  codes::write_golomb(out, folded - excess * divisor, divisor);
  if (is_long) write_count(out, excess, 0);
}

int32_t read_miss(BitReader& in, uint32_t divisor) {
  uint32_t folded = codes::read_golomb(in, divisor);
  if (folded >= kLongestQuotient * divisor) {
    folded += read_count(in, 0, (UINT32_MAX - folded) / divisor) * divisor;
  }
  return codes::unfold(folded);
}

void write_tap_run(BitWriter& out, const TapRun& run, int shift) {
  write_count(out, run.taps.size(), kTapCountOrder);
  if (run.taps.empty()) return;
  int precision = run.precisions.front();
  const int coarsest = run.precisions.back();
  const size_t trend = choose_trend(run, shift);
  codes::write_bounded(out, precision, shift);
  codes::write_bounded(out, coarsest, precision);
  codes::write_bounded(out, trend, kTapTrends.size() - 1);

  TapModel model(kTapTrends[trend], shift);
  for (size_t i = 0; i < run.taps.size(); ++i) {
    if (i > 0 && precision > coarsest) codes::write_unary(out, precision - run.precisions[i]);
    precision = run.precisions[i];
    const int64_t miss = (run.taps[i] >> (shift - precision)) - model.guess(precision);
    write_miss(out, static_cast<int32_t>(miss), model.divisor(precision));
    model.learn(run.taps[i], miss, precision);
  }
}

void read_tap_run(BitReader& in, size_t most_taps, int shift, TapRun& run) {
  run.taps.resize(read_count(in, kTapCountOrder, most_taps));
  run.precisions.resize(run.taps.size());
  if (run.taps.empty()) return;
  auto precision = static_cast<int>(codes::read_bounded(in, shift));
  const auto coarsest = static_cast<int>(codes::read_bounded(in, precision));

  TapModel model(kTapTrends[codes::read_bounded(in, kTapTrends.size() - 1)], shift);
  for (size_t i = 0; i < run.taps.size(); ++i) {
    if (i > 0 && precision > coarsest) {
      const uint64_t drop = codes::read_unary(in);
      if (drop > static_cast<uint64_t>(precision - coarsest)) reject("a tap is too coarse");
      precision -= static_cast<int>(drop);
    }
    const int64_t miss = read_miss(in, model.divisor(precision));
    const int64_t tap = (model.guess(precision) + miss) << (shift - precision);
    if (std::abs(tap) >= kTapLimit) reject("a tap is too large");
    run.taps[i] = static_cast<int32_t>(tap);
    run.precisions[i] = static_cast<uint8_t>(precision);
    model.learn(run.taps[i], miss, precision);
  }
}

}  // namespace

size_t Filter::tap_count() const {
  size_t count = 0;
  for (const TapRun& run : runs) count += run.taps.size();
  return count;
}

int64_t Filter::gain() const {
  int64_t sum = 0;
  for (const TapRun& run : runs) {
    for (const int64_t tap : run.taps) sum += std::abs(tap);
  }
  return sum;
}

bool Filter::is_exact_for(int bits) const {
  for (const TapRun& run : runs) {
    for (const int64_t tap : run.taps) {
      if (std::abs(tap) >= kTapLimit) return false;
    }
  }
  return gain() <= int64_t{1} << (51 - bits);  // Sums stay within 2^50, with room for rounding.
}

void write_filter(BitWriter& out, const Filter& filter) {
  codes::write_bounded(out, filter.shift, kMaxPrecision);
  for (const TapRun& run : filter.runs) write_tap_run(out, run, filter.shift);
}

void read_filter(BitReader& in, Filter& filter) {
  filter.shift = static_cast<int>(codes::read_bounded(in, kMaxPrecision));
  for (size_t i = 0; i < filter.runs.size(); ++i) {
    read_tap_run(in, i == 0 ? kMaxOwnTaps : kMaxReferenceTaps, filter.shift, filter.runs[i]);
  }
}

}  // namespace mochi::dense
