#pragma once

#include <span>

#include "flac/encode/rice_planner.h"
#include "flac/syntax/subframe.h"
#include "kernels/block/block.h"
#include "predict/least_squares.h"
#include "predict/run_weights.h"

namespace mochi::flac {

/// Memory that the channels of a frame use in turn.
struct EncoderScratch {
  EncoderScratch(const Effort& chosen, int depth) : effort(chosen), rice(chosen, depth) {}

  Effort effort;
  RicePlanner rice;
  predict::CovarianceMeter meter;
  Buffer<float> run_sums;
  Buffer<double> sample_weights;
};

/// Finds the best way to code one channel of one block, in stages of growing cost and accuracy, so
/// that a caller with several candidates can drop some early. Each stage needs those before it.
class SubframeEncoder {
 public:
  /// How many samples the kernels touch before and after a block.
  static constexpr size_t kLead = kMaxOrder;
  static constexpr size_t kTrail = kernels::kResidualStep;

  /// Takes a block of `bits`-bit samples, which it may change, along with its lead and trail.
  void start(std::span<int32_t> samples, int bits);
  /// Fits a predictor.
  void fit(EncoderScratch& scratch);
  /// Codes the residual.
  void plan(EncoderScratch& scratch);
  /// Refits as the effort's `run_passes` and `sample_passes` say.
  void polish(EncoderScratch& scratch);
  /// Codes a constant block with a predictor instead, which takes at least a bit for each sample.
  void spell_out(EncoderScratch& scratch);
  void write(codes::BitWriter& out) const;

  /// The size in bits, as well as the stages so far can tell.
  double cost() const { return cost_; }
  bool is_constant() const { return extent_.lowest == extent_.highest; }

 private:
  struct Plan {
    SubframeHead head;
    RicePlan rice;
    Buffer<uint32_t> folded;
    uint64_t bits = 0;
  };

  void extend_edges();
  int linear_order(const EncoderScratch& scratch) const;
  bool refit(EncoderScratch& scratch);
  void solve(const predict::Covariance& covariance);
  bool try_linear(EncoderScratch& scratch);
  bool try_predictor(EncoderScratch& scratch, SubframeType type, const Predictor& predictor,
                     int precision);
  bool compute_residual(const Predictor& predictor, Buffer<uint32_t>& folded) const;

  std::span<int32_t> samples_;
  kernels::Extent extent_{};
  double cost_ = 0;

  int fixed_order_ = 0;
  double fixed_cost_ = 0;

  predict::RunWeights weights_;
  predict::LeastSquares equations_;
  int order_ = 0;  // 0 while there are no equations.

  Plan best_;
  Plan trial_;
};

}  // namespace mochi::flac
