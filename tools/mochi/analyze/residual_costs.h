// What a file's residuals would cost under codes other than its own.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

namespace mochi::cli {

/// The folded residuals of all partitions that have one best Rice parameter.
class ResidualPool {
 public:
  /// Quotients from this up are so rare that only their widths are counted.
  static constexpr uint32_t kQuotients = 64;

  explicit ResidualPool(int parameter);
  void add(std::span<const uint32_t> folded, uint64_t sum);

  int parameter() const { return parameter_; }
  uint64_t count() const { return count_; }
  double mean() const { return sum_ / static_cast<double>(count_); }

  /// How many values there are in each step of 2^`raw_bits`, up to kQuotients. Steps that are finer
  /// than 1/64 of the Rice code's own are not known.
  std::vector<double> histogram(int raw_bits) const;

  struct Bits {
    double entropy = 0;
    double huffman = 0;
  };
  Bits ideal_bits() const;

 private:
  int parameter_;
  int dropped_bits_;
  std::vector<uint64_t> bins_;
  std::array<uint64_t, 33> outliers_by_width_{};
  uint64_t count_ = 0;
  double sum_ = 0;
};

/// In bits a sample, without the parameters or tables that a decoder would need.
struct CodeCosts {
  double rice = 0;
  double rice_golden_ratio = 0;
  double golomb = 0;
  double huffman = 0;
  double entropy = 0;

  /// The Kullback-Leibler divergence from the distribution that the Rice code assumes. In that
  /// distribution a word has the probability 2^-length, so the mean length is the cross-entropy.
  double rice_divergence() const { return rice > entropy ? rice - entropy : 0; }
};

class ResidualCosts {
 public:
  ResidualCosts();

  void add_partition(std::span<const int32_t> residuals);
  /// Samples that have no residual, and so cost the same `bits` under every code.
  void add_unpredicted(uint64_t samples, uint64_t bits);

  /// Nothing if no samples were added.
  std::optional<CodeCosts> per_sample() const;
  /// Null if there are no residuals.
  const ResidualPool* largest_pool() const;

 private:
  uint64_t best_golomb_bits(int rice_parameter);

  std::vector<ResidualPool> pools_;
  uint64_t samples_ = 0;
  uint64_t unpredicted_bits_ = 0;
  uint64_t rice_bits_ = 0;
  uint64_t golden_ratio_bits_ = 0;
  uint64_t golomb_bits_ = 0;
  std::vector<uint32_t> folded_;
  std::vector<uint32_t> at_least_;
};

}  // namespace mochi::cli
