#include "dense/stored/block_planner.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

#include "dense/stored/filter_fit.h"
#include "dense/stored/prediction.h"
#include "kernels/kernels.h"

namespace mochi::dense {
namespace {

/// The pilot is a short filter whose residual gives the weights for the real fit: one round of
/// iteratively reweighted least squares.
constexpr StoredEffort kPilotEffort = {.reach = {.own = 7, .reference = 1},
                                       .references = kMaxReferences,
                                       .smallest_block = 4096,
                                       .largest_block = 4096,
                                       .frames_per_tap = 4,
                                       .pilot_step = 1};

/// 1 / error^2 for each run, where the error is the mean magnitude of a difference of `signal`.
std::vector<double> weigh_runs(std::span<const int32_t> signal, int difference) {
  constexpr double kRoundingError = 0.3;  // No residual is worth less than that of a rounding.
  const kernels::BlockKernels& kernels = kernels::active().block;
  const size_t whole_runs = signal.size() / kWeightRun;
  std::vector<float> sums(whole_runs + 1);
  if (whole_runs < 2) {
    const int width = kernels.extent(signal).width();
    std::fill(sums.begin(), sums.end(), std::ldexp(float{kWeightRun}, width - 2));
  } else {
    // The first run is measured a little late, as differences look back.
    kernels.run_sums(signal.subspan(16, kWeightRun), difference, kWeightRun, sums.data());
    kernels.run_sums(signal.subspan(kWeightRun), difference, kWeightRun, &sums[1]);
    sums[whole_runs] = sums[whole_runs - 1];
  }
  std::vector<double> weights(sums.size());
  for (size_t i = 0; i < sums.size(); ++i) {
    const double error = sums[i] / kWeightRun + kRoundingError;
    weights[i] = 1 / (error * error);
  }
  return weights;
}

/// Lets every `step`th run stand for those after it.
std::vector<double> thin_out(std::vector<double> weights, size_t step) {
  for (size_t i = 0; i < weights.size(); ++i) {
    weights[i] *= i % step == 0 ? static_cast<double>(step) : 0;
  }
  return weights;
}

class BlockSplitter {
 public:
  BlockSplitter(const Rows& rows, const StoredEffort& effort, std::span<const double> weights)
      : effort_(effort),
        frames_(rows.own.size()),
        reach_(reach_within(effort.reach, frames_ / effort.frames_per_tap)),
        covariance_(rows, reach_, weights),
        fitter_(rows.bits) {}

  std::vector<PlannedBlock> split() {
    for (size_t begin = 0; begin < frames_; begin += effort_.largest_block) {
      covariance_.measure(block_at(begin, effort_.largest_block), effort_.smallest_block);
      plan(fit(begin, effort_.largest_block));
    }
    return std::move(blocks_);
  }

 private:
  struct Candidate {
    PlannedBlock block;
    double bits;
  };

  static Reach reach_within(Reach reach, size_t taps) {
    if (taps >= reach.own) return reach;
    return {taps, reach.reference * taps / reach.own};
  }

  Stretch block_at(size_t begin, size_t size) const {
    return {begin, std::min(begin + size, frames_)};
  }

  Candidate fit(size_t begin, size_t size) {
    while (size > effort_.smallest_block && begin + size / 2 >= frames_) size /= 2;
    const Stretch block = block_at(begin, size);
    Fit found =
        fitter_.fit(covariance_, block, reach_within(reach_, size / effort_.frames_per_tap - 1));
    const uint64_t start = trial_.bits_written();
    write_filter(trial_, found.filter);
    const double bits = found.residual_bits + static_cast<double>(trial_.bits_written() - start);
    return {{block, size, std::move(found.filter)}, bits};
  }

  /// Halves a block for as long as that saves bits, so steady audio takes few fits.
  void plan(Candidate whole) {
    if (const size_t half = whole.block.alignment / 2; half >= effort_.smallest_block) {
      Candidate first = fit(whole.block.stretch.begin, half);
      Candidate second = fit(first.block.stretch.end, half);
      if (first.bits + second.bits < whole.bits) {
        plan(std::move(first));
        return plan(std::move(second));
      }
    }
    blocks_.push_back(std::move(whole.block));
  }

  const StoredEffort& effort_;
  size_t frames_;
  Reach reach_;
  JointCovariance covariance_;
  FilterFitter fitter_;
  BitWriter trial_;
  std::vector<PlannedBlock> blocks_;
};

/// A long filter predicts wildly until it has a whole history, so a short one goes first.
void prepend_lead_in(std::vector<PlannedBlock>& blocks, Filter filter) {
  const size_t order = blocks.front().filter.own().taps.size();
  const size_t length = std::max(kSmallestBlock, std::bit_ceil(order));
  if (order <= 2 * filter.own().taps.size() || length >= blocks.front().stretch.end) return;
  blocks.front().stretch.begin = length;
  blocks.insert(blocks.begin(), {{0, length}, length, std::move(filter)});
}

}  // namespace

std::vector<PlannedBlock> plan_blocks(const Rows& rows, const StoredEffort& effort) {
  std::vector<PlannedBlock> pilot =
      BlockSplitter(rows, kPilotEffort, thin_out(weigh_runs(rows.own, 2), effort.pilot_step))
          .split();
  const size_t most_taps = std::min(effort.reach.own, rows.own.size() / effort.frames_per_tap);
  if (most_taps <= kPilotEffort.reach.own) return pilot;

  Buffer<int32_t> residuals(rows.own.size());
  FilterRunner runner(rows, std::nullopt);
  for (const PlannedBlock& block : pilot) runner.subtract(block.filter, block.stretch, residuals);
  std::vector<PlannedBlock> blocks = BlockSplitter(rows, effort, weigh_runs(residuals, 0)).split();
  prepend_lead_in(blocks, std::move(pilot.front().filter));
  return blocks;
}

}  // namespace mochi::dense
