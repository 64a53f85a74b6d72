#pragma once

#include <cstdint>
#include <vector>

#include "dense/stored/filter.h"
#include "dense/stored/joint_covariance.h"
#include "predict/cholesky.h"

namespace mochi::dense {

struct Fit {
  Filter filter;
  /// The estimated size of the residuals. It omits a term that depends only on the weights, and so
  /// is the same however a row is cut into blocks.
  double residual_bits = 0;
};

/// Finds the filter, and the number of taps, that should cost the fewest bits.
class FilterFitter {
 public:
  /// `bits` is the width of a sample.
  explicit FilterFitter(int bits) : bits_(bits) {}

  Fit fit(JointCovariance& covariance, Stretch block, Reach reach);

 private:
  /// One tap that the filter could have.
  struct Candidate {
    size_t variable;
    size_t run;
    size_t place;
  };

  void rank_candidates(const JointCovariance& covariance, Reach reach);
  void factor(const predict::Triangle& products, size_t target);
  size_t choose_tap_count(double samples);
  void choose_precisions(size_t taps, double noise, int finest, Filter& filter) const;
  double round_taps(size_t taps, Filter& filter);

  int bits_;
  std::vector<Candidate> candidates_;  // The likeliest first: a filter has the first so many.
  std::vector<size_t> variables_;      // Of the candidates, then of the target.
  predict::Cholesky cholesky_;
  std::vector<double> errors_;  // For each number of taps.
  std::vector<double> rounded_;
};

}  // namespace mochi::dense
