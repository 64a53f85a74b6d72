#include "dense/stored/filter_fit.h"

#include <algorithm>
#include <cmath>

#include "predict/quick_log2.h"

namespace mochi::dense {
namespace {

/// A tap costs about 5 bits to store. Charging 8 makes files 0.03% larger, and spares the decoder
/// an eighth of its work.
constexpr double kBitsPerTap = 8;
/// Weights are 1 / error^2, so a fit that leaves far less than 1 a sample is as good as exact.
constexpr double kLeastErrorPerSample = 1e-5;

double bits_of_error(double error, double samples) {
  return samples / 2 *
         predict::quick_log2(static_cast<float>(error / samples + kLeastErrorPerSample));
}

}  // namespace

Fit FilterFitter::fit(JointCovariance& covariance, Stretch block, Reach reach) {
  const auto samples = static_cast<double>(std::max<size_t>(covariance.inside(block).size(), 1));
  rank_candidates(covariance, reach);
  factor(covariance.products(block, reach.own), covariance.own_variable(0));
  size_t taps = choose_tap_count(samples);

  Fit fit;
  for (int finest = kMaxPrecision;; finest = fit.filter.shift - 1) {
    if (finest < 0) taps = finest = 0;
    fit.filter.runs.assign(1 + 2 * covariance.references(), {});
    choose_precisions(taps, errors_[taps] / samples + kLeastErrorPerSample, finest, fit.filter);
    fit.residual_bits = bits_of_error(errors_[taps] + round_taps(taps, fit.filter), samples);
    if (fit.filter.is_exact_for(bits_)) return fit;
  }
}

/// Own taps and those of the references take turns, so that all reach their limits together.
void FilterFitter::rank_candidates(const JointCovariance& covariance, Reach reach) {
  candidates_.clear();
  size_t own = 0;
  for (size_t distance = 0; distance <= reach.reference; ++distance) {
    for (const size_t due = distance * reach.own / (reach.reference + 1); own < due; ++own) {
      candidates_.push_back({covariance.own_variable(own + 1), 0, own});
    }
    const auto lag = static_cast<std::ptrdiff_t>(distance);
    for (size_t i = 0; i < covariance.references(); ++i) {
      candidates_.push_back({covariance.reference_variable(i, lag), 1 + 2 * i, distance});
      if (distance == 0) continue;
      candidates_.push_back({covariance.reference_variable(i, -lag), 2 + 2 * i, distance - 1});
    }
  }
  for (; own < reach.own; ++own) candidates_.push_back({covariance.own_variable(own + 1), 0, own});
}

void FilterFitter::factor(const predict::Triangle& products, size_t target) {
  variables_.resize(candidates_.size() + 1);
  std::ranges::transform(candidates_, variables_.begin(), &Candidate::variable);
  variables_.back() = target;
  const double* const upper = products[0];
  const size_t stride = products.shape().stride;
  cholesky_.factor(candidates_.size(), [&](size_t i, size_t j) {
    const size_t a = variables_[i];
    const size_t b = variables_[j];
    return upper[std::min(a * stride + b, b * stride + a)];
  });
}

size_t FilterFitter::choose_tap_count(double samples) {
  errors_.assign(1, std::max(0.0, cholesky_.energy()));
  size_t best = 0;
  double least_bits = bits_of_error(errors_[0], samples);
  for (size_t taps = 1; taps <= candidates_.size(); ++taps) {
    const double error = errors_.back() - cholesky_.gain(taps - 1);
    if (!(error >= 0)) break;  // Rounding has overwhelmed the equations.
    errors_.push_back(error);
    const double bits = bits_of_error(error, samples) + kBitsPerTap * static_cast<double>(taps);
    if (bits < least_bits) {
      least_bits = bits;
      best = taps;
    }
  }
  return best;
}

/// Rounding a tap to a step s adds s^2 / 12 times its pivot to the error. Halving s costs a bit,
/// and saves as much when that term is about the error of one sample, which is `noise`.
void FilterFitter::choose_precisions(size_t taps, double noise, int finest, Filter& filter) const {
  filter.shift = 0;
  for (size_t k = taps; k-- > 0;) {
    const auto ratio = static_cast<float>(std::clamp(cholesky_.pivot(k) / (9 * noise), 1.0, 1e30));
    const int ideal = std::min(static_cast<int>(predict::quick_log2(ratio) + 1) / 2, finest);
    TapRun& run = filter.runs[candidates_[k].run];
    const size_t place = candidates_[k].place;
    if (run.taps.empty()) {
      run.taps.resize(place + 1);
      run.precisions.resize(place + 1);
    }
    const int farther = place + 1 < run.taps.size() ? run.precisions[place + 1] : 0;
    run.precisions[place] = static_cast<uint8_t>(std::max(ideal, farther));
    filter.shift = std::max(filter.shift, ideal);
  }
}

/// Rounds the taps from the last to the first, each making up for the rounding of those already
/// done. Returns the error that rounding adds.
double FilterFitter::round_taps(size_t taps, Filter& filter) {
  constexpr double kLargest = INT32_MAX;
  const auto unit = static_cast<double>(1 << filter.shift);
  rounded_.resize(taps);
  double error = 0;
  for (size_t k = taps; k-- > 0;) {
    const double ideal = cholesky_.ideal_coefficient(k, taps, rounded_.data());
    TapRun& run = filter.runs[candidates_[k].run];
    const auto steps = static_cast<double>(1 << run.precisions[candidates_[k].place]);
    rounded_[k] = predict::round_to_whole(ideal * steps) / steps;
    error += cholesky_.pivot(k) * (rounded_[k] - ideal) * (rounded_[k] - ideal);
    const double tap = rounded_[k] * unit;
    run.taps[candidates_[k].place] =
        static_cast<int32_t>(std::abs(tap) < kLargest ? tap : kLargest);
  }
  return error;
}

}  // namespace mochi::dense
