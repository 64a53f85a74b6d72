#include <benchmark/benchmark.h>

#include <cstdint>
#include <random>
#include <string>
#include <vector>

#include "kernels/kernels.h"

namespace mochi::kernels {
namespace {

/// An item is one stage for one sample. The argument is the number of rows.
void lattice_step(benchmark::State& state, const AdaptiveKernels& tier) {
  LatticeRow fresh{};
  fresh.forward_energy.fill(1);
  fresh.backward_precision.fill(1);
  std::vector<LatticeRow> rows(state.range(0), fresh);
  std::vector<FilterLanes> backward(rows.size());
  LatticeSums sums;
  std::minstd_rand random;
  for ([[maybe_unused]] auto _ : state) {
    const float sample = static_cast<int8_t>(random());
    tier.predict_lattice(rows, backward.data(), sums);
    tier.update_lattice(rows, backward.data(), sums, {sample, 64, 0.9995f, 1 / 0.9995f});
  }
  state.SetItemsProcessed(state.iterations() * state.range(0) * kFilterLanes);
}

void mixer_step(benchmark::State& state, const AdaptiveKernels& tier) {
  std::minstd_rand random;
  std::vector<FilterLanes> inputs(64);
  for (FilterLanes& lanes : inputs) {
    for (float& input : lanes) input = static_cast<int8_t>(random());
  }
  MixerState mixer{};
  size_t step = 0;
  for ([[maybe_unused]] auto _ : state) {
    const FilterLanes& lanes = inputs[step++ % inputs.size()];
    tier.update_mixer(mixer, lanes, {1 - tier.mix(mixer.weights, lanes), 100, 0x1p-18f});
  }
}

[[maybe_unused]] const bool kAdaptiveRegistered = [] {
  for (const Kernels& tier : available()) {
    const std::string name(tier.name);
    benchmark::RegisterBenchmark(("lattice/" + name).c_str(), lattice_step, tier.adaptive)
        ->Arg(1)
        ->Arg(40);
    benchmark::RegisterBenchmark(("mixer/" + name).c_str(), mixer_step, tier.adaptive);
  }
  return true;
}();

}  // namespace
}  // namespace mochi::kernels
