// The filters of the adaptive method of .mochi. docs/format-adaptive.md fixes every operation here
// and their order, so all tiers give the same bits.
#pragma once

#include <array>
#include <cstddef>
#include <span>

#include "kernels/tier.h"

namespace mochi::kernels {

/// The width that the format computes in, whatever the width of the CPU's vectors.
inline constexpr size_t kFilterLanes = 16;
struct alignas(64) FilterLanes : std::array<float, kFilterLanes> {};

/// Sixteen stages of a least-squares lattice. With R rows, stage s is lane s / R of row s % R: a
/// lane is a run of consecutive stages, so the sums that chain the stages go down the rows and need
/// no shuffles.
struct LatticeRow {
  FilterLanes forward_reflection;
  FilterLanes backward_reflection;
  FilterLanes forward_energy;
  FilterLanes backward_precision;  ///< The reciprocal of the backward energy.
};

/// Element i is the sum over the stages of lanes 0 to i.
struct LatticeSums {
  FilterLanes prediction;
  FilterLanes uncertainty;
};

struct LatticeStep {
  float sample;
  float variance;  ///< The reciprocal of the sample's weight.
  float decay;     ///< What remains of the energies after this step.
  float growth;    ///< 1 / decay.
};

/// These keep the energies off zero when the input is exactly predictable.
inline constexpr float kLeastForwardEnergy = 0x1p-30f;
inline constexpr float kMostBackwardPrecision = 0x1p24f;

/// A Kalman filter over the weights of a linear mix.
struct MixerState {
  FilterLanes weights;
  std::array<FilterLanes, kFilterLanes> covariance;
};

struct MixerStep {
  float error;
  float noise;  ///< The variance that the error would have with the right weights.
  float drift;  ///< The variance by which each weight wanders in one step.
};

struct AdaptiveKernels {
  /// `backward` holds the stages' backward errors, one element for each row.
  void (*predict_lattice)(std::span<const LatticeRow> rows, const FilterLanes* backward,
                          LatticeSums& sums);
  /// Learns from the sample that `sums` predicted, and moves the backward errors on by a stage.
  void (*update_lattice)(std::span<LatticeRow> rows, FilterLanes* backward, const LatticeSums& sums,
                         const LatticeStep& step);
  /// The dot product, added up by halves: lane i with i + 8, then with i + 4, i + 2 and i + 1.
  float (*mix)(const FilterLanes& weights, const FilterLanes& inputs);
  /// Returns the variance that it expected of the error. Unless that is positive and finite, the
  /// state is spoilt.
  float (*update_mixer)(MixerState& state, const FilterLanes& inputs, const MixerStep& step);
};

template <Tier>
AdaptiveKernels adaptive_kernels();

}  // namespace mochi::kernels
