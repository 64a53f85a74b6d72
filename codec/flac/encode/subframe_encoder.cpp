#include "flac/encode/subframe_encoder.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "kernels/kernels.h"
#include "predict/quick_log2.h"

namespace mochi::flac {
namespace {

using kernels::kLaneCount;
using predict::quick_log2;

/// The fixed predictors are compared on so many rows.
constexpr size_t kGuessedRows = 16;
/// No code is shorter than a bit, so an error well below 1 is as good as none.
constexpr float kErrorFloor = 0.3f;
/// A Laplacian residual has an entropy of log2(2e x its mean magnitude). 2e is 5.44, and a Rice
/// code spends a little more.
constexpr float kRiceSpread = 5.5f;
/// Mean magnitude over root mean square: between a Laplacian's 0.71 and a Gaussian's 0.80.
constexpr float kMeanPerRms = 0.78f;
/// How far the guess for a fixed predictor may be off, so that it is still worth coding.
constexpr double kFixedDoubtBits = 64;

/// What a Rice code spends on each residual, given their mean magnitude.
float bits_per_residual(float mean) { return quick_log2(kRiceSpread * (mean + kErrorFloor)); }

}  // namespace

void SubframeEncoder::start(const kernels::SlicedChannel& channel, std::span<kernels::Row> rows) {
  channel_ = channel;
  rows_ = rows;
  const size_t size = channel.slices.size;
  const size_t count = std::min(kGuessedRows, channel.slices.rows());
  const kernels::Roughness roughness =
      kernels::active().slices.roughness(channel, (channel.slices.rows() - count) / 2, count);
  std::array<float, kMaxFixedOrder + 1> totals;
  std::ranges::transform(roughness.sums, totals.begin(), kernels::sum_of_lanes<float>);
  const auto orders = std::span(totals).first(std::min(totals.size(), size));
  fixed_order_ = static_cast<int>(std::ranges::min_element(orders) - orders.begin());
  looks_busy_ = totals[1] > 0 && roughness.used_bits % 2 != 0;

  // The lowest bit that is used is the unit of the errors.
  const auto unit = static_cast<float>(std::max(roughness.used_bits & -roughness.used_bits, 1U));
  const float per_error = 1 / (unit * static_cast<float>(count));
  kernels::PerLane<float> spreads = roughness.sums[fixed_order_];
  for (float& spread : spreads) spread = kRiceSpread * (spread * per_error + kErrorFloor);
  fixed_cost_ = static_cast<double>(size) * predict::mean_log2(spreads);
  cost_ = totals[1] > 0 ? fixed_cost_ : 0;
}

/// Makes the best plan a constant, or else the samples as they are.
void SubframeEncoder::plan_without_predictor() {
  SubframeHead& head = best_->head;
  head.type = SubframeType::kVerbatim;
  head.bits = channel_.width;
  head.wasted_bits = 0;
  head.predictor.order = 0;
  head.warm_up[0] = channel_.at(0, 0);
  // Most 16-bit audio has shown by now that a look at all its samples would change nothing.
  if (!looks_busy_ || channel_.width > 16) {
    const kernels::Extent extent = kernels::active().slices.extent(channel_);
    channel_.width = extent.width();
    if (extent.lowest == extent.highest) {
      head.type = SubframeType::kConstant;
    } else if (extent.used_bits % 2 == 0) {
      drop_wasted_bits(std::countr_zero(extent.used_bits));
    }
  }
  best_->bits = head.size_in_bits() + (is_constant() ? 0 : channel_.slices.size * head.bits);
}

void SubframeEncoder::drop_wasted_bits(int count) {
  best_->head.wasted_bits = count;
  best_->head.bits -= count;
  channel_.width -= count;
  if (channel_.mix.is_used()) {
    channel_.mix.shift += count;
    return;
  }
  for (kernels::Row& row : rows_) {
    for (int32_t& sample : row) sample >>= count;
  }
}

void SubframeEncoder::fit(EncoderScratch& scratch) {
  plan_without_predictor();
  order_ = 0;
  const predict::Runs runs = predict::RunSums::runs_for(channel_.slices, scratch.effort.run);
  const int order = std::min(scratch.effort.max_order, static_cast<int>(runs.rows));
  if (is_constant() || order == 0) {
    cost_ = is_constant() ? static_cast<double>(best_->bits) : fixed_cost_;
    return;
  }
  sums_.measure(channel_, runs, order);
  RunErrors errors;
  sums_.rough_errors(errors);
  const auto rows = static_cast<float>(runs.rows);
  for (float& error : std::span(errors).first(runs.count * kLaneCount)) {
    error = kMeanPerRms * std::sqrt(error * rows);
  }
  weights_.assign(finish_errors(errors, order));
  sums_.weigh(weights_.values(), scratch.covariance);
  solve(scratch.covariance);
}

/// Turns each run's sum of magnitudes into its error. The first run's sum lacks the warm-up.
std::span<float> SubframeEncoder::finish_errors(RunErrors& errors, int warm_up) const {
  const predict::Runs runs = sums_.runs();
  const auto rows = static_cast<float>(runs.rows);
  const float next_run = errors[runs.count > 1 ? kLaneCount : 1];
  errors[0] += next_run * static_cast<float>(warm_up) / rows;
  const std::span<float> used = std::span(errors).first(runs.count * kLaneCount);
  const float per_sample = 1 / rows;
  for (float& error : used) error = error * per_sample + kErrorFloor;
  return used;
}

/// The first weights mislead where the real residual is quite unlike that of a short filter.
bool SubframeEncoder::refit(EncoderScratch& scratch) {
  const predict::Runs runs = sums_.runs();
  RunErrors sums;
  best_->residual.sum_runs(runs, sums);
  // Zigzag folding doubles a magnitude.
  for (float& sum : std::span(sums).first(runs.count * kLaneCount)) sum /= 2;
  const std::span<const float> errors = finish_errors(sums, best_->residual.warm_up);
  if (weights_.mismatch(errors) < scratch.effort.tolerance) return false;

  weights_.assign(errors);
  sums_.weigh(weights_.values(), scratch.covariance);
  solve(scratch.covariance);
  return try_linear(scratch);
}

/// A Rice code spends bits on the magnitudes of residuals, not on their squares. The weighted
/// covariance is near the curvature of those bits, so one pass for their slopes gives a step of
/// Newton's method.
bool SubframeEncoder::take_newton_step(EncoderScratch& scratch) {
  std::array<kernels::DoubleRow, kMaxOrder> lanes;
  kernels::active().lags.slopes(channel_, best_->residual.folded.data(), best_->residual.parameters,
                                kernels::lags_for(sums_.order()), lanes.data());
  std::array<double, kMaxOrder> slopes;
  for (int j = 0; j < sums_.order(); ++j) slopes[j] = kernels::sum_of_lanes(lanes[j]);
  sums_.weigh(weights_.values(), scratch.covariance);
  scratch.covariance.aim_at_step_from(best_->head.predictor, slopes, equations_.error(order_));
  solve(scratch.covariance);
  return try_linear(scratch);
}

/// Factors the equations (Cholesky, LDL) and picks the order.
void SubframeEncoder::solve(const predict::Covariance& covariance) {
  equations_.factor(covariance);
  const int highest = equations_.order();
  const float scale =
      kMeanPerRms * weights_.typical_error() / std::sqrt(static_cast<float>(covariance.samples));
  std::array<float, kMaxOrder> residual_bits;
  for (int i = 0; i < highest; ++i) {
    residual_bits[i] =
        bits_per_residual(scale * std::sqrt(static_cast<float>(equations_.error(i + 1))));
  }
  // A coefficient needs about a bit for each bit that the predictor gains, and comes with a warm-up
  // sample in place of a residual.
  const double gain = quick_log2(equations_.error(0) / equations_.error(highest)) / 2;
  const double per_order = 4 + gain + best_->head.bits - residual_bits[highest - 1];
  const auto size = static_cast<double>(channel_.slices.size);
  double least = INFINITY;
  int best = 0;
  for (int order = 1; order <= highest; ++order) {
    const double cost = size * residual_bits[order - 1] + order * per_order;
    best = cost < least ? order : best;
    least = std::min(least, cost);
  }
  order_ = best;
  cost_ = least;
}

void SubframeEncoder::plan(EncoderScratch& scratch) {
  if (is_constant()) return;
  const bool linear = order_ > 0 && try_linear(scratch);
  if (!linear || fixed_cost_ < static_cast<double>(best_->bits) + kFixedDoubtBits) {
    try_predictor(scratch, SubframeType::kFixed, fixed_predictor(fixed_order_), 0);
  }
  cost_ = static_cast<double>(best_->bits);
}

void SubframeEncoder::polish(EncoderScratch& scratch) {
  if (!best_->head.has_residual()) return;
  for (int pass = 0; order_ > 0 && pass < scratch.effort.run_passes && refit(scratch); ++pass) {
  }
  for (int step = 0; order_ > 0 && step < scratch.effort.newton_steps; ++step) {
    constexpr uint64_t kWorthAnotherStep = 24;  // Bits gained; the next step gains fewer.
    const uint64_t before = best_->bits;
    if (!take_newton_step(scratch) || before - best_->bits < kWorthAnotherStep) break;
  }
  if (scratch.effort.exact_rice) {
    scratch.residuals.count(best_->residual);
    best_->bits = best_->head.size_in_bits() + best_->residual.bits;
  }
  cost_ = static_cast<double>(best_->bits);
}

void SubframeEncoder::spell_out(EncoderScratch& scratch) {
  const size_t size = channel_.slices.size;
  best_->head.type = SubframeType::kVerbatim;
  best_->bits = best_->head.size_in_bits() + size * best_->head.bits;
  if (size > 1) try_predictor(scratch, SubframeType::kFixed, fixed_predictor(1), 0);
  cost_ = static_cast<double>(best_->bits);
}

bool SubframeEncoder::try_linear(EncoderScratch& scratch) {
  const auto rounded =
      equations_.round(order_, channel_.slices.size, {kMaxShift, scratch.effort.max_precision});
  return rounded &&
         try_predictor(scratch, SubframeType::kLinear, rounded->predictor, rounded->precision);
}

/// Keeps the predictor if it beats the best so far.
bool SubframeEncoder::try_predictor(EncoderScratch& scratch, SubframeType type,
                                    const Predictor& predictor, int precision) {
  ResidualPlan& residual = trial_->residual;
  residual.slices = channel_.slices;
  residual.warm_up = predictor.order;
  residual.folded.resize(channel_.slices.padded_rows());
  if (!kernels::active().lpc.residual(channel_, predictor, residual.folded.data())) return false;
  scratch.residuals.estimate(residual);

  SubframeHead& head = trial_->head;
  head.type = type;
  head.wasted_bits = best_->head.wasted_bits;
  head.bits = best_->head.bits;
  head.predictor = predictor;
  head.precision = precision;
  trial_->bits = head.size_in_bits() + residual.bits;
  if (trial_->bits >= best_->bits) return false;
  // Even in a tiny block these are all in the first lane, whose padded rows go on past its slice.
  for (int i = 0; i < predictor.order; ++i) head.warm_up[i] = channel_.at(i, 0);
  std::swap(best_, trial_);
  return true;
}

void SubframeEncoder::write(EncoderScratch& scratch, codes::BitWriter& out) const {
  write_subframe_head(out, best_->head);
  if (best_->head.has_residual()) scratch.residuals.write(best_->residual, out);
  if (best_->head.type != SubframeType::kVerbatim) return;
  for (size_t lane = 0; lane < kLaneCount; ++lane) {
    const auto rows = static_cast<ptrdiff_t>(channel_.slices.length(lane));
    for (ptrdiff_t row = 0; row < rows; ++row) {
      out.write_signed(channel_.at(row, lane), best_->head.bits);
    }
  }
}

}  // namespace mochi::flac
