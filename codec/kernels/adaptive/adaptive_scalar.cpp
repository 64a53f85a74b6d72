#include <algorithm>
#include <cmath>

#include "kernels/adaptive/adaptive.h"

namespace mochi::kernels {
namespace {

void predict_lattice(std::span<const LatticeRow> rows, const FilterLanes* backward,
                     LatticeSums& sums) {
  LatticeSums lanes{};
  for (const LatticeRow& row : rows) {
    for (size_t i = 0; i < kFilterLanes; ++i) {
      const float error = (*backward)[i];
      lanes.prediction[i] += row.forward_reflection[i] * error;
      lanes.uncertainty[i] += error * (error * row.backward_precision[i]);
    }
    ++backward;
  }
  for (size_t reach = 1; reach < kFilterLanes; reach *= 2) {
    for (size_t i = kFilterLanes - 1; i >= reach; --i) {
      lanes.prediction[i] += lanes.prediction[i - reach];
      lanes.uncertainty[i] += lanes.uncertainty[i - reach];
    }
  }
  sums = lanes;
}

/// What each lane's stage hands to the next.
struct LatticeChain {
  FilterLanes forward;
  FilterLanes backward;
  FilterLanes variance;
  FilterLanes weight;
};

void update_lattice_row(LatticeRow& row, FilterLanes& errors, LatticeChain& chain,
                        const LatticeStep step) {
  for (size_t i = 0; i < kFilterLanes; ++i) {
    const float forward = chain.forward[i];
    const float backward = errors[i];
    const float gain = backward * row.backward_precision[i];
    const float next_variance = chain.variance[i] + backward * gain;
    const float next_weight = 1 / next_variance;
    const float next_forward = forward - row.forward_reflection[i] * backward;
    const float next_backward = backward - row.backward_reflection[i] * forward;
    const float weighted = chain.weight[i] * forward;
    const float energy =
        step.decay * row.forward_energy[i] + (weighted * forward + kLeastForwardEnergy);
    const float precision =
        row.backward_precision[i] * step.growth * (chain.variance[i] * next_weight);
    row.forward_reflection[i] += gain * next_weight * next_forward;
    row.backward_reflection[i] += weighted * next_backward / energy;
    row.forward_energy[i] = energy;
    row.backward_precision[i] = std::min(precision, kMostBackwardPrecision);
    errors[i] = chain.backward[i];
    chain.forward[i] = next_forward;
    chain.backward[i] = next_backward;
    chain.variance[i] = next_variance;
    chain.weight[i] = next_weight;
  }
}

void update_lattice(std::span<LatticeRow> rows, FilterLanes* backward, const LatticeSums& sums,
                    const LatticeStep& step) {
  LatticeChain chain{};
  for (size_t i = 0; i < kFilterLanes; ++i) {
    chain.forward[i] = step.sample - (i > 0 ? sums.prediction[i - 1] : 0);
    chain.variance[i] = step.variance + (i > 0 ? sums.uncertainty[i - 1] : 0);
    chain.weight[i] = 1 / chain.variance[i];
  }
  for (size_t r = 0; r < rows.size(); ++r) update_lattice_row(rows[r], backward[r], chain, step);
  backward[0][0] = step.sample;
  std::copy_n(chain.backward.begin(), kFilterLanes - 1, &backward[0][1]);
}

float mix(const FilterLanes& weights, const FilterLanes& inputs) {
  FilterLanes terms;
  for (size_t i = 0; i < kFilterLanes; ++i) terms[i] = weights[i] * inputs[i];
  for (size_t half = kFilterLanes / 2; half > 0; half /= 2) {
    for (size_t i = 0; i < half; ++i) terms[i] += terms[i + half];
  }
  return terms[0];
}

float update_mixer(MixerState& state, const FilterLanes& inputs, const MixerStep& step) {
  FilterLanes gain;
  // The covariance is symmetric, so its rows serve as columns.
  for (size_t i = 0; i < kFilterLanes; ++i) gain[i] = mix(state.covariance[i], inputs);
  const float variance = step.noise + mix(gain, inputs);
  const float scale = 1 / std::sqrt(variance);
  for (float& element : gain) element *= scale;
  for (size_t i = 0; i < kFilterLanes; ++i) {
    state.weights[i] += gain[i] * (step.error * scale);
    for (size_t j = 0; j < kFilterLanes; ++j) state.covariance[i][j] -= gain[i] * gain[j];
    state.covariance[i][i] += step.drift;
  }
  return variance;
}

}  // namespace

template <>
AdaptiveKernels adaptive_kernels<Tier::kScalar>() {
  return {predict_lattice, update_lattice, mix, update_mixer};
}

}  // namespace mochi::kernels
