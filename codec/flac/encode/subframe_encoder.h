#pragma once

#include <array>
#include <span>

#include "flac/encode/residual_coder.h"
#include "flac/syntax/subframe.h"
#include "kernels/slices/slices.h"
#include "predict/least_squares.h"
#include "predict/run_weights.h"

namespace mochi::flac {

/// What the channels of a frame share, and use in turn.
struct EncoderScratch {
  EncoderScratch(const Effort& chosen, int depth) : effort(chosen), residuals(chosen, depth) {}

  Effort effort;
  ResidualCoder residuals;
  predict::Covariance covariance;
};

/// Finds the best way to code one channel of one block, in stages of growing cost and accuracy, so
/// that a caller with several candidates can drop some early. Each stage needs those before it.
class SubframeEncoder {
 public:
  SubframeEncoder() = default;
  SubframeEncoder(const SubframeEncoder&) = delete;
  SubframeEncoder& operator=(const SubframeEncoder&) = delete;

  /// Guesses the cost from a few rows. The channel's width is its depth in the frame, and `rows` is
  /// all its memory, history included, which `fit` may change unless the channel is a mix.
  void start(const kernels::SlicedChannel& channel, std::span<kernels::Row> rows);
  /// Fits a predictor.
  void fit(EncoderScratch& scratch);
  /// Codes the residual.
  void plan(EncoderScratch& scratch);
  /// Refits as the effort's `run_passes` and `newton_steps` say.
  void polish(EncoderScratch& scratch);
  /// Codes a constant block with a predictor instead, which takes at least a bit for each sample.
  void spell_out(EncoderScratch& scratch);
  void write(EncoderScratch& scratch, codes::BitWriter& out) const;

  /// The size in bits, as well as the stages so far can tell.
  double cost() const { return cost_; }
  /// Known from `fit` on.
  bool is_constant() const { return best_->head.type == SubframeType::kConstant; }

 private:
  struct Plan {
    SubframeHead head;
    ResidualPlan residual;
    uint64_t bits = 0;
  };
  using RunErrors = std::array<float, predict::kMaxRuns * kernels::kLaneCount>;

  void plan_without_predictor();
  void drop_wasted_bits(int count);
  std::span<float> finish_errors(RunErrors& errors, int warm_up) const;
  bool refit(EncoderScratch& scratch);
  bool take_newton_step(EncoderScratch& scratch);
  void solve(const predict::Covariance& covariance);
  bool try_linear(EncoderScratch& scratch);
  bool try_predictor(EncoderScratch& scratch, SubframeType type, const Predictor& predictor,
                     int precision);

  kernels::SlicedChannel channel_;
  std::span<kernels::Row> rows_;
  double cost_ = 0;

  // From the rows that `start` looked at:
  bool looks_busy_ = false;  // They vary, and use their lowest bit.
  int fixed_order_ = 0;
  double fixed_cost_ = 0;

  predict::RunSums sums_;
  predict::RunWeights weights_;
  predict::LeastSquares equations_;
  int order_ = 0;  // 0 while there are no equations.

  std::array<Plan, 2> plans_;
  Plan* best_ = &plans_[0];
  Plan* trial_ = &plans_[1];
};

}  // namespace mochi::flac
