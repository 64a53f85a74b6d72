// The normal equations of weighted least squares for a row and its references. Products are summed
// once for each cell, a stretch of frames, and adjacent cells then add up to any block. Weighting
// by 1 / (the local error)^2 minimises bits rather than energy; predict/covariance.h says why.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "dense/stored/rows.h"
#include "predict/triangle.h"

namespace mochi::dense {

/// The frames that share one weight.
inline constexpr size_t kWeightRun = 256;

/// How far a filter may look: into the row's own past, and to both sides of a reference's present.
struct Reach {
  size_t own;
  size_t reference;
};

/// The variables are the samples of each reference, from the farthest future to the farthest past,
/// and then those of the own row from the present back. So a shorter own reach is a prefix. The
/// variables of one row are a group. A group's seeds are its first variable times every variable;
/// the other products are derived from them.
class JointCovariance {
 public:
  /// `weights` has one for each run of the row. A run of weight 0 takes no time.
  JointCovariance(const Rows& rows, Reach reach, std::span<const double> weights);

  size_t references() const { return rows_.references.size(); }
  size_t own_variable(size_t lag) const { return starts_.back() + lag; }
  size_t reference_variable(size_t reference, std::ptrdiff_t lag) const {
    return starts_[reference] + reach_.reference + lag;
  }

  /// Does the work that is proportional to the samples, for each `cell` frames of `stretch`.
  void measure(Stretch stretch, size_t cell);
  /// The weighted sums of products over whole cells, up to the own lag `own_reach`.
  const predict::Triangle& products(Stretch block, size_t own_reach);
  /// The part of `stretch` that counts: where no variable lies outside the row.
  Stretch inside(Stretch stretch) const;

 private:
  size_t variables() const { return starts_.back() + reach_.own + 1; }
  size_t group_end(size_t group, size_t size) const {
    return group + 1 < starts_.size() ? starts_[group + 1] : size;
  }
  /// A group's first variable at `frame`. Its others lie before it.
  const double* newest(size_t group, size_t frame) const {
    return newest_[group] + (frame - stretch_.begin);
  }
  void measure_cell(Stretch cell, double* seeds);
  void add_run(Stretch run, double weight, double* seeds);
  void multiply_edges(Stretch block);
  void sum_diagonals();

  const Rows& rows_;
  Reach reach_;
  std::span<const double> weights_;
  std::vector<size_t> starts_;  // The first variable of each group: the references, then own.

  Stretch stretch_{};
  size_t cell_ = 0;
  std::vector<RowWindow> windows_;
  std::vector<const double*> newest_;
  Buffer<double> cell_seeds_;  // By cell and group: its first variable times every variable.

  Buffer<double> lags_;
  Buffer<double> seeds_;
  Buffer<double> edges_;
  Buffer<double> scaled_edges_;
  predict::Triangle products_;
};

}  // namespace mochi::dense
