#include "dense/stored/joint_covariance.h"

#include <algorithm>

#include "kernels/kernels.h"

namespace mochi::dense {
namespace {

size_t end_of_weight_run(size_t frame, size_t limit) {
  return std::min((frame / kWeightRun + 1) * kWeightRun, limit);
}

}  // namespace

JointCovariance::JointCovariance(const Rows& rows, Reach reach, std::span<const double> weights)
    : rows_(rows),
      reach_(reach),
      weights_(weights),
      windows_(references() + 1),
      newest_(references() + 1) {
  for (size_t group = 0; group <= references(); ++group) {
    starts_.push_back(group * (2 * reach.reference + 1));
  }
}

Stretch JointCovariance::inside(Stretch stretch) const {
  const size_t margin = references() > 0 ? std::min(reach_.reference, rows_.own.size()) : 0;
  const size_t begin = std::clamp(std::max(reach_.own, margin), stretch.begin, stretch.end);
  return {begin, std::clamp(rows_.own.size() - margin, begin, stretch.end)};
}

void JointCovariance::measure(Stretch stretch, size_t cell) {
  stretch_ = stretch;
  cell_ = cell;
  const size_t side = reach_.reference;
  for (size_t i = 0; i < references(); ++i) {
    newest_[i] = windows_[i].load(rows_.references[i], stretch, side + 1, side) + side;
  }
  newest_.back() = windows_.back().load(rows_.own, stretch, reach_.own + 1, 0);

  const size_t per_cell = starts_.size() * variables();
  cell_seeds_.resize((stretch.size() + cell - 1) / cell * per_cell);
  double* seeds = cell_seeds_.data();
  for (size_t begin = stretch.begin; begin < stretch.end; begin += cell, seeds += per_cell) {
    measure_cell(inside({begin, std::min(begin + cell, stretch.end)}), seeds);
  }
}

void JointCovariance::measure_cell(Stretch cell, double* seeds) {
  std::fill_n(seeds, starts_.size() * variables(), 0);
  for (Stretch run = {cell.begin, cell.begin}; run.end < cell.end;) {
    run = {run.end, end_of_weight_run(run.end, cell.end)};
    const double weight = weights_[run.begin / kWeightRun];
    if (weight > 0) add_run(run, weight, seeds);
  }
}

void JointCovariance::add_run(Stretch run, double weight, double* seeds) {
  const kernels::FilterKernels& kernels = kernels::active().filter;
  // The kernel gives the oldest variable of a group first. So with the last group first too, the
  // products are just the reverse of the seeds.
  const size_t size = variables();
  lags_.resize(size);
  for (size_t group = 0; group < starts_.size(); ++group, seeds += size) {
    for (size_t other = starts_.size(); other-- > 0;) {
      const size_t end = group_end(other, size);
      const std::span<double> lags(&lags_[size - end], end - starts_[other]);
      std::fill_n(lags.data(), lags.size() + kernels::kFilterGroup, 0);
      kernels.correlate({newest(group, run.begin), run.size()},
                        newest(other, run.begin) + 1 - lags.size(), lags);
    }
    for (size_t i = 0; i < size; ++i) seeds[i] += weight * lags_[size - 1 - i];
  }
}

const predict::Triangle& JointCovariance::products(Stretch block, size_t own_reach) {
  products_.resize(own_variable(own_reach) + 1);
  const size_t per_cell = starts_.size() * variables();
  seeds_.resize(per_cell);
  std::fill(seeds_.begin(), seeds_.end(), 0);
  for (size_t begin = block.begin; begin < block.end; begin += cell_) {
    const double* cell = &cell_seeds_[(begin - stretch_.begin) / cell_ * per_cell];
    std::transform(seeds_.begin(), seeds_.end(), cell, seeds_.begin(), std::plus());
  }
  multiply_edges(inside(block));
  sum_diagonals();
  return products_;
}

/// One step down a diagonal shifts the signals against their weights by a sample. The sum changes
/// only where the weight does, by that change times the product of the two variables there.
void JointCovariance::multiply_edges(Stretch block) {
  const auto [size, stride] = products_.shape();
  const size_t most_edges = block.size() / kWeightRun + 3;
  edges_.resize(most_edges * stride);
  scaled_edges_.resize(most_edges * stride);
  size_t count = 0;
  double weight_before = 0;
  for (size_t frame = block.begin;; frame = end_of_weight_run(frame, block.end)) {
    double* const edge = &edges_[count * stride];
    for (size_t group = 0; group < starts_.size(); ++group) {
      const double* const after = newest(group, frame) + 1;
      std::reverse_copy(after - (group_end(group, size) - starts_[group]), after,
                        edge + starts_[group]);
    }
    std::fill(edge + size, edge + stride, 0);
    const double weight = frame < block.end ? weights_[frame / kWeightRun] : 0;
    std::transform(edge, edge + stride, &scaled_edges_[count++ * stride],
                   [change = weight - weight_before](double x) { return change * x; });
    weight_before = weight;
    if (frame == block.end) break;
  }
  kernels::active().matrix.multiply(scaled_edges_.data(), edges_.data(), count, products_.shape(),
                                    products_[0]);
}

/// Diagonals start afresh in the first row and the first column of each group, from the seeds.
void JointCovariance::sum_diagonals() {
  const size_t size = products_.shape().size;
  for (size_t group = 0; group < starts_.size(); ++group) {
    const size_t first = starts_[group];
    const double* seeds = &seeds_[group * variables()];
    std::copy(seeds + first, seeds + size, products_[first] + first);
    for (size_t i = first + 1; i < group_end(group, size); ++i) {
      double* const row = products_[i];
      std::transform(row + i, row + size, products_[i - 1] + i - 1, row + i, std::plus());
      for (size_t later = group + 1; later < starts_.size(); ++later) {
        row[starts_[later]] = seeds_[later * variables() + i];
      }
    }
  }
}

}  // namespace mochi::dense
