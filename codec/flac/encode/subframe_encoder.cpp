#include "flac/encode/subframe_encoder.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "kernels/kernels.h"
#include "predict/quick_log2.h"

namespace mochi::flac {
namespace {

using predict::quick_log2;

/// The fixed predictors are compared on 16 samples out of every so many, at most.
constexpr size_t kRoughnessStep = 256;
/// No code is shorter than a bit, so an error well below 1 is as good as none.
constexpr float kErrorFloor = 0.3f;
/// A Laplacian residual has an entropy of log2(2e x its mean magnitude). 2e is 5.44, and a Rice
/// code spends a little more.
constexpr float kRiceSpread = 5.5f;
/// Mean magnitude over root mean square: between a Laplacian's 0.71 and a Gaussian's 0.80.
constexpr double kMeanPerRms = 0.78;
/// How far the estimate for a fixed predictor may be off, so that it is still worth coding.
constexpr uint64_t kFixedDoubtBits = 64;

/// What a Rice code spends on each residual, given their mean magnitude.
float bits_per_residual(float mean) { return quick_log2(kRiceSpread * (mean + kErrorFloor)); }

}  // namespace

void SubframeEncoder::start(std::span<int32_t> samples, int bits) {
  const kernels::BlockKernels& kernels = kernels::active().block;
  samples_ = samples;
  extent_ = kernels.extent(samples);
  order_ = 0;

  SubframeHead& head = best_.head;
  head.wasted_bits = is_constant() ? 0 : std::countr_zero(extent_.used_bits);
  head.bits = bits - head.wasted_bits;
  head.type = is_constant() ? SubframeType::kConstant : SubframeType::kVerbatim;
  head.predictor.order = 0;
  head.warm_up[0] = samples[0];
  best_.bits = head.size_in_bits() + (is_constant() ? 0 : samples.size() * head.bits);
  cost_ = static_cast<double>(best_.bits);
  if (is_constant()) return;

  if (const int wasted = head.wasted_bits; wasted > 0) {
    for (int32_t& sample : samples) sample >>= wasted;
    extent_.lowest >>= wasted;
    extent_.highest >>= wasted;
  }
  extend_edges();

  fixed_order_ = std::min<int>(1, static_cast<int>(samples.size()) - 1);
  if (samples.size() >= 32) {
    const size_t step = std::clamp<size_t>(samples.size() / 256 * 16, 16, kRoughnessStep);
    const kernels::Roughness sums = kernels.roughness(samples, step);
    fixed_order_ = static_cast<int>(std::min_element(sums.begin(), sums.end()) - sums.begin());
    const size_t measured = 16 * ((samples.size() - 32) / step + 1);
    cost_ = static_cast<double>(samples.size()) *
            bits_per_residual(sums[fixed_order_] / static_cast<double>(measured));
  }
}

void SubframeEncoder::extend_edges() {
  std::fill_n(samples_.data() - kLead, kLead, samples_.front());
  std::fill_n(samples_.data() + samples_.size(), kTrail, samples_.back());
}

int SubframeEncoder::linear_order(const EncoderScratch& scratch) const {
  if (is_constant() || samples_.size() < 16) return 0;
  return std::min(scratch.effort.max_order, static_cast<int>(samples_.size() / 4));
}

void SubframeEncoder::fit(EncoderScratch& scratch) {
  if (linear_order(scratch) == 0) return;
  const size_t run =
      std::clamp<size_t>(std::bit_floor(samples_.size() / 8), 16, scratch.effort.run);
  scratch.run_sums.resize(samples_.size() / run);
  kernels::active().block.run_sums(samples_, fixed_order_, run, scratch.run_sums.data());
  weights_.assign(scratch.run_sums, run, kErrorFloor);
  fixed_cost_ = static_cast<double>(samples_.size()) *
                bits_per_residual(weights_.typical_error() - kErrorFloor);
  solve(scratch.meter.by_runs(samples_, linear_order(scratch), weights_.values(), run));
}

/// Weights from a fixed predictor's residual mislead where a linear one leaves quite another.
bool SubframeEncoder::refit(EncoderScratch& scratch) {
  const size_t run = weights_.run();
  Buffer<float>& sums = scratch.run_sums;
  sums.resize(samples_.size() / run);
  kernels::active().rice.partition_sums({best_.folded.data(), sums.size() * run}, run, 0,
                                        sums.data());
  for (float& sum : sums) sum /= 2;  // Zigzag folding doubles a magnitude.
  const size_t warm_up_runs = (best_.head.predictor.order + run / 2) / run;
  if (warm_up_runs < sums.size()) std::fill_n(sums.begin(), warm_up_runs, sums[warm_up_runs]);
  if (weights_.mismatch(sums, kErrorFloor) < scratch.effort.tolerance) return false;

  weights_.assign(sums, run, kErrorFloor);
  solve(scratch.meter.by_runs(samples_, linear_order(scratch), weights_.values(), run));
  return try_linear(scratch);
}

/// Factors the equations (Cholesky, LDL) and picks the order.
void SubframeEncoder::solve(const predict::Covariance& covariance) {
  equations_.factor(covariance);
  const int highest = equations_.order();
  const auto scale =
      static_cast<float>(kMeanPerRms * weights_.typical_error() / std::sqrt(covariance.samples));
  std::array<float, kMaxOrder> residual_bits;
  for (int i = 0; i < highest; ++i) {
    residual_bits[i] =
        bits_per_residual(scale * std::sqrt(static_cast<float>(equations_.error(i + 1))));
  }
  // A coefficient needs about a bit for each bit that the predictor gains, and comes with a warm-up
  // sample in place of a residual.
  const double gain = quick_log2(equations_.error(0) / equations_.error(highest)) / 2;
  const double per_order = 4 + gain + best_.head.bits - residual_bits[highest - 1];
  double least = INFINITY;
  int best = 0;
  for (int order = 1; order <= highest; ++order) {
    const double cost =
        static_cast<double>(samples_.size()) * residual_bits[order - 1] + order * per_order;
    best = cost < least ? order : best;
    least = std::min(least, cost);
  }
  order_ = best;
  cost_ = least;
}

void SubframeEncoder::plan(EncoderScratch& scratch) {
  if (is_constant()) return;
  const bool linear = order_ > 0 && try_linear(scratch);
  if (!linear || fixed_cost_ < static_cast<double>(best_.bits + kFixedDoubtBits)) {
    try_predictor(scratch, SubframeType::kFixed, fixed_predictor(fixed_order_), 0);
  }
  cost_ = static_cast<double>(best_.bits);
}

/// A Rice code spends |residual| / 2^parameter bits on a quotient. Dividing each square by the
/// magnitude that it had last time leads least squares towards the least sum of those: this is
/// iteratively reweighted least squares.
void SubframeEncoder::polish(EncoderScratch& scratch) {
  if (!best_.head.has_residual()) return;
  for (int pass = 0; order_ > 0 && pass < scratch.effort.run_passes && refit(scratch); ++pass) {
  }
  for (int pass = 0; order_ > 0 && pass < scratch.effort.sample_passes; ++pass) {
    const size_t size = samples_.size() >> best_.rice.layout.partition_order;
    scratch.sample_weights.resize(samples_.size());
    const uint32_t* folded = best_.folded.data();
    double* weights = scratch.sample_weights.data();
    for (const uint8_t parameter : best_.rice.parameters) {
      const auto step = static_cast<float>(1 << parameter);
      for (size_t i = 0; i < size; ++i) {
        const auto magnitude = static_cast<float>(static_cast<int32_t>(*folded++ / 2));
        *weights++ = 1 / (step * (magnitude + (step + 1) / 2));
      }
    }
    solve(scratch.meter.by_samples(samples_, linear_order(scratch), scratch.sample_weights));
    constexpr uint64_t kWorthAnotherPass = 24;  // Bits gained; the next pass gains fewer.
    const uint64_t before = best_.bits;
    if (!try_linear(scratch) || before - best_.bits < kWorthAnotherPass) break;
  }
  if (scratch.effort.exact_rice) {
    scratch.rice.plan(best_.folded, best_.head.predictor.order, RicePlanner::Costs::kCounted,
                      best_.rice);
    best_.bits = best_.head.size_in_bits() + best_.rice.bits;
  }
  cost_ = static_cast<double>(best_.bits);
}

void SubframeEncoder::spell_out(EncoderScratch& scratch) {
  best_.head.type = SubframeType::kVerbatim;
  best_.bits = best_.head.size_in_bits() + samples_.size() * best_.head.bits;
  extend_edges();
  if (samples_.size() > 1) try_predictor(scratch, SubframeType::kFixed, fixed_predictor(1), 0);
  cost_ = static_cast<double>(best_.bits);
}

/// Rounds the fitted coefficients at the precision that costs least, and tries them.
bool SubframeEncoder::try_linear(EncoderScratch& scratch) {
  // One more bit costs `order_` bits, and saves 3/4 of what rounding costs in the residual. Start
  // where those balance on average; a lucky rounding often lets a few bits less win.
  const auto size = static_cast<double>(samples_.size());
  const double excess = equations_.rounding_error(order_) / equations_.error(order_);
  const double balance = quick_log2(excess * size / order_) / 2;

  std::optional<predict::LeastSquares::Rounded> best;
  double least = INFINITY;
  for (int shift = static_cast<int>(std::clamp<double>(balance + 0.5, 0, kMaxShift)); shift >= 0;
       --shift) {
    const auto rounded = equations_.round(order_, shift, scratch.effort.max_precision);
    if (!rounded) continue;
    const double cost = size / 2 * std::log2(rounded->error) + order_ * rounded->precision;
    if (cost > least + 2 * order_) break;
    if (cost < least) {
      least = cost;
      best = rounded;
    }
  }
  return best && try_predictor(scratch, SubframeType::kLinear, best->predictor, best->precision);
}

/// Keeps the predictor if it beats the best so far.
bool SubframeEncoder::try_predictor(EncoderScratch& scratch, SubframeType type,
                                    const Predictor& predictor, int precision) {
  if (!compute_residual(predictor, trial_.folded)) return false;
  SubframeHead& head = trial_.head;
  head.type = type;
  head.wasted_bits = best_.head.wasted_bits;
  head.bits = best_.head.bits;
  head.predictor = predictor;
  head.precision = precision;
  std::copy_n(samples_.begin(), predictor.order, head.warm_up.begin());
  scratch.rice.plan(trial_.folded, predictor.order, RicePlanner::Costs::kEstimated, trial_.rice);
  trial_.bits = head.size_in_bits() + trial_.rice.bits;
  if (trial_.bits >= best_.bits) return false;
  std::swap(best_, trial_);
  return true;
}

/// Fails if a residual is too large for FLAC.
bool SubframeEncoder::compute_residual(const Predictor& predictor, Buffer<uint32_t>& folded) const {
  const kernels::LpcKernels& kernels = kernels::active().lpc;
  const int64_t peak = std::max(-int64_t{extent_.lowest}, int64_t{extent_.highest});
  int64_t gain = 0;
  for (int j = 0; j < predictor.order; ++j) gain += std::abs(predictor.coefficients[j]);
  const bool is_short = extent_.lowest >= INT16_MIN && extent_.highest <= INT16_MAX;
  const auto residual = (gain + 1) * peak > INT32_MAX ? kernels.wide_residual
                        : is_short                    ? kernels.short_residual
                                                      : kernels.narrow_residual;
  folded.resize(samples_.size());
  residual(samples_, predictor, folded.data());
  std::fill_n(folded.data(), predictor.order, 0);
  return peak + (gain * peak >> predictor.shift) < INT32_MAX ||
         std::find(folded.begin(), folded.end(), kernels::kResidualOverflow) == folded.end();
}

void SubframeEncoder::write(codes::BitWriter& out) const {
  write_subframe_head(out, best_.head);
  if (best_.head.has_residual()) {
    write_residual(out, best_.folded, best_.head.predictor.order, best_.rice);
  } else if (best_.head.type == SubframeType::kVerbatim) {
    for (const int32_t sample : samples_) out.write_signed(sample, best_.head.bits);
  }
}

}  // namespace mochi::flac
