#include <cmath>
#include <cstring>
#include <random>
#include <vector>

#include "kernels/kernels.h"
#include "support/catch.h"

namespace mochi::test {
namespace {

using kernels::AdaptiveKernels;
using kernels::FilterLanes;
using kernels::kFilterLanes;

float uniform_float(std::mt19937& random) { return static_cast<int32_t>(random()) * 0x1p-31f; }

template <class T>
bool same_filter_bits(const T& a, const T& b, size_t count = 1) {
  return std::memcmp(&a, &b, count * sizeof(T)) == 0;
}

/// A lattice after some steps on unit noise with an echo, which only `order` stages can predict.
struct TrainedLattice {
  TrainedLattice(const AdaptiveKernels& tier, size_t row_count, size_t order, size_t steps)
      : rows(row_count), backward(row_count) {
    for (kernels::LatticeRow& row : rows) {
      row.forward_energy.fill(1);
      row.backward_precision.fill(1);
    }
    std::mt19937 random(1);
    std::vector<float> past(order);
    for (size_t t = 0; t < steps; ++t) {
      float& sample = past[t % order];
      sample = 0.99f * sample + uniform_float(random);
      tier.predict_lattice(rows, backward.data(), sums);
      if (t >= steps / 2) mean_error += std::abs(sample - sums.prediction.back()) / (steps / 2.0);
      tier.update_lattice(rows, backward.data(), sums, {sample, 1.5f, 0.999f, 1 / 0.999f});
    }
  }

  std::vector<kernels::LatticeRow> rows;
  std::vector<FilterLanes> backward;
  kernels::LatticeSums sums;
  float mean_error = 0;
};

/// A mixer after learning that the target is input 2 less half of input 13.
kernels::MixerState trained_mixer(const AdaptiveKernels& tier) {
  kernels::MixerState state{};
  for (size_t i = 0; i < kFilterLanes; ++i) state.covariance[i][i] = 1;
  std::mt19937 random(2);
  for (int t = 0; t < 300; ++t) {
    FilterLanes inputs;
    for (float& input : inputs) input = uniform_float(random);
    const float error = inputs[2] - 0.5f * inputs[13] - tier.mix(state.weights, inputs);
    tier.update_mixer(state, inputs, {error, 0.01f, 1e-6f});
  }
  return state;
}

TEST_CASE("a lattice predicts as far back as it has stages") {
  const AdaptiveKernels& scalar = kernels::available()[0].adaptive;
  CHECK(TrainedLattice(scalar, 3, 48, 4000).mean_error < 0.55);  // The noise alone gives 0.5.
  CHECK(TrainedLattice(scalar, 3, 49, 4000).mean_error > 1.5);
}

TEST_CASE("the mixer finds the weights") {
  const FilterLanes weights = trained_mixer(kernels::available()[0].adaptive).weights;
  for (size_t i = 0; i < kFilterLanes; ++i) {
    CHECK(weights[i] == Approx(i == 2 ? 1 : i == 13 ? -0.5 : 0).margin(0.001));
  }
}

TEST_CASE("every tier's adaptive filters give the scalar one's bits") {
  const AdaptiveKernels& scalar = kernels::available()[0].adaptive;
  for (const kernels::Kernels& tier : kernels::available()) {
    CAPTURE(tier.name);
    CHECK(same_filter_bits(trained_mixer(tier.adaptive), trained_mixer(scalar)));
    for (const size_t rows : {1, 2, 7, 40}) {
      const TrainedLattice ours(tier.adaptive, rows, 10, 1000);
      const TrainedLattice plain(scalar, rows, 10, 1000);
      CHECK(same_filter_bits(ours.rows[0], plain.rows[0], rows));
      CHECK(same_filter_bits(ours.backward[0], plain.backward[0], rows));
      CHECK(same_filter_bits(ours.sums, plain.sums));
    }
  }
}

}  // namespace
}  // namespace mochi::test
