#include "analyze/residual_costs.h"

#include <algorithm>
#include <bit>
#include <numeric>

#include "mochi/codes/entropy.h"
#include "mochi/codes/huffman.h"
#include "mochi/codes/rice.h"
#include "mochi/codes/signed.h"

namespace mochi::cli {
namespace {

/// How many bits below the Rice code's quotient are modelled. Lower ones are as good as uniform.
constexpr int kModelledBits = 6;

uint64_t rice_bits_of(std::span<const uint32_t> folded, int parameter) {
  uint64_t bits = 0;
  for (const uint32_t value : folded) bits += codes::rice_length(value, parameter);
  return bits;
}

/// With 2^w <= divisor < 2^(w+1), a word has w + 1 bits, and one more for each of the thresholds
/// 2^(w+1) - divisor, 2^(w+1), 2^(w+1) + divisor and so on that its value reaches.
uint64_t golomb_bits_of(std::span<const uint32_t> at_least, uint32_t divisor) {
  const auto shortest = static_cast<int>(std::bit_width(divisor));
  uint64_t bits = uint64_t{at_least[0]} * shortest;
  for (size_t at = (size_t{1} << shortest) - divisor; at < at_least.size(); at += divisor) {
    bits += at_least[at];
  }
  return bits;
}

}  // namespace

ResidualPool::ResidualPool(int parameter)
    : parameter_(parameter),
      dropped_bits_(std::max(parameter - kModelledBits, 0)),
      bins_(kQuotients << (parameter - dropped_bits_)) {}

void ResidualPool::add(std::span<const uint32_t> folded, uint64_t sum) {
  for (const uint32_t value : folded) {
    const uint32_t bin = value >> dropped_bits_;
    ++(bin < bins_.size() ? bins_[bin] : outliers_by_width_[std::bit_width(value)]);
  }
  count_ += folded.size();
  sum_ += static_cast<double>(sum);
}

std::vector<double> ResidualPool::histogram(int raw_bits) const {
  const int merged_bits = raw_bits - dropped_bits_;
  std::vector<double> counts(bins_.size() >> merged_bits);
  for (size_t i = 0; i < bins_.size(); ++i) {
    counts[i >> merged_bits] += static_cast<double>(bins_[i]);
  }
  return counts;
}

ResidualPool::Bits ResidualPool::ideal_bits() const {
  // A histogram understates the total entropy by about 0.72 bits for each bin in use, and about 8
  // quotients are in use. Cutting each into one bin for every 1024 values keeps that error under
  // 0.01 bits a value.
  const auto affordable_bits = static_cast<int>(std::bit_width(count_ / 2048));
  const int raw_bits = std::max(parameter_ - affordable_bits, dropped_bits_);
  std::vector<double> counts = histogram(raw_bits);
  double raw = raw_bits * std::accumulate(counts.begin(), counts.end(), 0.0);
  for (int width = 1; width < std::ssize(outliers_by_width_); ++width) {
    raw += (width - 1) * counts.emplace_back(static_cast<double>(outliers_by_width_[width]));
  }

  const std::vector<uint8_t> lengths = codes::huffman_lengths(counts);
  return {raw + static_cast<double>(count_) * codes::entropy(counts),
          std::inner_product(counts.begin(), counts.end(), lengths.begin(), raw)};
}

ResidualCosts::ResidualCosts() {
  for (int parameter = 0; parameter < 32; ++parameter) pools_.emplace_back(parameter);
}

void ResidualCosts::add_partition(std::span<const int32_t> residuals) {
  if (residuals.empty()) return;
  folded_.resize(residuals.size());
  std::ranges::transform(residuals, folded_.begin(), [](int32_t r) { return codes::fold(r); });
  const uint64_t sum = std::accumulate(folded_.begin(), folded_.end(), uint64_t{0});
  const int best = codes::best_rice_parameter(folded_);
  const int by_rule = codes::rice_parameter_for_mean(static_cast<double>(sum) /
                                                     static_cast<double>(folded_.size()));
  const uint64_t bits = rice_bits_of(folded_, best);
  samples_ += folded_.size();
  rice_bits_ += bits;
  golden_ratio_bits_ += by_rule == best ? bits : rice_bits_of(folded_, by_rule);
  golomb_bits_ += best_golomb_bits(best);
  pools_[best].add(folded_, sum);
}

/// Tries the divisors from half to twice the Rice code's, each at the cost of a few look-ups.
uint64_t ResidualCosts::best_golomb_bits(int rice_parameter) {
  // A divisor of m * 2^s codes value >> s as m would, and then s raw bits.
  const int raw_bits = std::max(rice_parameter - kModelledBits, 0);
  // The best Rice code's quotients sum to at most 3 for each value, which bounds this table.
  at_least_.assign(size_t{std::ranges::max(folded_) >> raw_bits} + 1, 0);
  for (const uint32_t value : folded_) ++at_least_[value >> raw_bits];
  std::partial_sum(at_least_.rbegin(), at_least_.rend(), at_least_.rbegin());

  const uint32_t middle = 1u << (rice_parameter - raw_bits);
  uint64_t least = UINT64_MAX;
  for (uint32_t divisor = (middle + 1) / 2; divisor <= 2 * middle; ++divisor) {
    least = std::min(least, golomb_bits_of(at_least_, divisor));
  }
  return least + raw_bits * folded_.size();
}

void ResidualCosts::add_unpredicted(uint64_t samples, uint64_t bits) {
  samples_ += samples;
  unpredicted_bits_ += bits;
}

std::optional<CodeCosts> ResidualCosts::per_sample() const {
  if (samples_ == 0) return std::nullopt;
  ResidualPool::Bits ideal;
  for (const ResidualPool& pool : pools_) {
    if (pool.count() == 0) continue;
    const ResidualPool::Bits bits = pool.ideal_bits();
    ideal.entropy += bits.entropy;
    ideal.huffman += bits.huffman;
  }
  const auto spread = [&](auto bits) {
    return static_cast<double>(bits + unpredicted_bits_) / static_cast<double>(samples_);
  };
  return CodeCosts{spread(rice_bits_), spread(golden_ratio_bits_), spread(golomb_bits_),
                   spread(ideal.huffman), spread(ideal.entropy)};
}

const ResidualPool* ResidualCosts::largest_pool() const {
  const auto largest = std::ranges::max_element(pools_, {}, &ResidualPool::count);
  return largest->count() > 0 ? &*largest : nullptr;
}

}  // namespace mochi::cli
