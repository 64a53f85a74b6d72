// The kernels of .mochi's stored method, on every tier.
#include <benchmark/benchmark.h>

#include <algorithm>
#include <random>
#include <string>
#include <vector>

#include "base/buffer.h"
#include "dense/stored/ans_tables.h"
#include "kernels/kernels.h"

namespace mochi::kernels {
namespace {

constexpr size_t kStoredSamples = 2048;

/// An item is a sample. The argument is the number of lags or taps.
void correlate_lags(benchmark::State& state, const Kernels& tier) {
  const std::vector<double> signal(kStoredSamples + kMaxFilterTaps, 1);
  std::vector<double> lags(state.range(0));
  for ([[maybe_unused]] auto _ : state) {
    tier.filter.correlate({signal.data(), kStoredSamples}, signal.data(), lags);
  }
  state.SetItemsProcessed(state.iterations() * kStoredSamples);
}

void recurse_taps(benchmark::State& state, const Kernels& tier) {
  const std::vector<int32_t> taps(state.range(0), 1);
  std::vector<double> signal(kMaxFilterTaps + kStoredSamples);
  std::vector<double> sums(kStoredSamples);
  std::vector<int32_t> samples(kStoredSamples);
  for ([[maybe_unused]] auto _ : state) {
    tier.filter.recurse({taps, 12, sums.data(), samples, &signal[kMaxFilterTaps]});
  }
  state.SetItemsProcessed(state.iterations() * kStoredSamples);
}

void recurse_narrow_taps(benchmark::State& state, const Kernels& tier) {
  const std::vector<int32_t> taps(state.range(0), 1);
  std::vector<int32_t> samples(kStoredSamples);
  for ([[maybe_unused]] auto _ : state) tier.narrow_filter.recurse(taps, 12, {}, samples);
  state.SetItemsProcessed(state.iterations() * kStoredSamples);
}

/// An item is a matrix. The argument is its size.
void multiply_and_eliminate(benchmark::State& state, const Kernels& tier) {
  const auto size = static_cast<size_t>(state.range(0));
  const MatrixShape shape = {size, size + kMatrixTile};
  Buffer<double> rows(size * shape.stride);
  Buffer<double> matrix(rows.size());
  Buffer<double> shares(rows.size());
  std::generate(rows.begin(), rows.end(), std::minstd_rand());
  const std::vector<double> floors(size, 1);
  for ([[maybe_unused]] auto _ : state) {
    tier.matrix.multiply(rows.data(), rows.data(), size, shape, matrix.data());
    tier.matrix.eliminate(matrix.data(), shape, floors.data(), shares.data());
  }
  state.SetItemsProcessed(state.iterations());
}

/// An item is a residual. The argument is how many streams to decode at once, or 0 to encode.
void code_residuals(benchmark::State& state, const Kernels& tier) {
  constexpr size_t kPairs = 8192;
  std::minstd_rand random;
  std::geometric_distribution<uint32_t> residual(0.01);
  Buffer<uint32_t> values(2 * kPairs * kAnsLanes);
  for (uint32_t& value : values) value = residual(random);
  const ScaleRule rule = {2, 5, {1 << 22, 1 << 22, 1 << 22, 1 << 22}};
  const AnsModel& model = dense::ans_model(0);
  std::vector<uint8_t> contexts(values.size() / 2);
  Buffer<uint8_t> room(values.size() * kMaxAnsValueBytes);
  const auto encode = [&] {
    tier.ans.find_contexts(values.data(), kPairs, rule, contexts.data());
    return tier.ans.encode(values.data(), kPairs, contexts.data(), model, room.end());
  };
  const std::span<const uint8_t> bytes(encode(), room.end());
  std::vector<int32_t> residuals(state.range(0) * values.size());
  std::vector<AnsStream> streams;
  for (size_t first = 0; first < residuals.size(); first += values.size()) {
    streams.push_back({bytes, kPairs, rule, &model, &residuals[first]});
  }
  for ([[maybe_unused]] auto _ : state) {
    if (streams.empty()) {
      encode();
    } else {
      tier.ans.decode(streams);
    }
  }
  state.SetItemsProcessed(state.iterations() * std::max(values.size(), residuals.size()));
}

[[maybe_unused]] const bool kStoredRegistered = [] {
  for (const Kernels& tier : available()) {
    const auto add = [&](const std::string& name, auto body) {
      const std::string path = "stored/" + name + "/" + std::string(tier.name);
      return benchmark::RegisterBenchmark(path.c_str(), body, tier);
    };
    add("correlate", correlate_lags)->Arg(8)->Arg(128);
    add("recurse", recurse_taps)->Arg(7)->Arg(31)->Arg(127);
    add("recurse_narrow", recurse_narrow_taps)->Arg(7)->Arg(31)->Arg(95);
    add("multiply_and_eliminate", multiply_and_eliminate)->Arg(48)->Arg(160);
    add("ans", code_residuals)->Arg(0)->Arg(1)->Arg(kAnsBatch);
  }
  return true;
}();

}  // namespace
}  // namespace mochi::kernels
