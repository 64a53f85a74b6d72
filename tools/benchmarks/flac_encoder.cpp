// FLAC's frame encoder alone, with no MD5 and no output. An item is a sample.
//
// `stage/NAME/TIER` times one kernel on one channel of the sample's first block.
// `frames/LEVEL/SIZE` times all of it on the recording, on the tier that MOCHI_CPU picks.
#include <benchmark/benchmark.h>

#include <algorithm>
#include <functional>
#include <string>

#include "benchmarks/recording.h"
#include "flac/encode/frame_encoder.h"
#include "kernels/kernels.h"
#include "predict/least_squares.h"

namespace mochi::benchmarks {
namespace {

/// The input and output of every stage, for the mid channel at the default level.
struct EncoderStages {
  static constexpr kernels::Slices kSlices = {4096};
  static constexpr kernels::Runs kRuns = {2, 128};
  static constexpr int kOrder = 12;
  static constexpr size_t kHistory = kernels::history_for(kOrder);

  EncoderStages() {
    const kernels::Kernels& best = kernels::active();
    best.slices.transpose(pcm.data(), kSlices, kHistory, &rows[kHistory]);
    predict::RunSums kept;
    kept.measure(channel, kRuns, kOrder);
    for (kernels::DoubleRow& row : weights) row.fill(1);
    kept.weigh(weights, covariance);
    best.solve.factor(covariance.products, kOrder, factors);
    predict::LeastSquares equations;
    equations.factor(covariance);
    predictor = equations.round(kOrder, kSlices.size, {15, 15}).value().predictor;
    best.lpc.residual(channel, predictor, plan.folded.data());
    coder.estimate(plan);
    roundings.scales.fill(1024);
    wide.width = 24;
  }

  void write_codes(const kernels::Kernels& tier) {
    tier.rice.write(flac::ResidualCoder::partitions_of(plan), scratch.data(), out.data(), 0);
  }

  Buffer<uint8_t> pcm{sample().pcm};
  Buffer<kernels::Row> rows{kHistory + kSlices.padded_rows()};
  kernels::SlicedChannel channel = {kSlices, &rows[kHistory], {1, 1, 1}, 16};
  kernels::SlicedChannel wide = channel;  ///< Takes the ways of 24-bit audio.
  std::array<kernels::DoubleRow, kRuns.count> weights{};
  std::array<kernels::DoubleRow, (kOrder + 1) * (kRuns.count + 1)> table{};
  predict::Covariance covariance;
  kernels::ProductMatrix products{};
  kernels::Factors factors{};
  kernels::Roundings roundings{};
  kernels::Predictor predictor;
  flac::ResidualCoder coder{flac::settings_for(5, sample().format).effort, 16};
  flac::ResidualPlan plan = {.slices = kSlices,
                             .folded = Buffer<kernels::FoldedRow>(kSlices.padded_rows()),
                             .warm_up = kOrder};
  std::array<float, 64> sums{};
  Buffer<uint8_t> scratch{size_t{1} << 20};
  Buffer<uint8_t> out{size_t{1} << 16};
};

using Stage = std::function<void(const kernels::Kernels&, EncoderStages&)>;

// clang-format off
const std::pair<const char*, Stage> kStages[] = {
    {"transpose",     [](auto& k, auto& s) { k.slices.transpose(s.pcm.data(), s.kSlices, s.kHistory, &s.rows[s.kHistory]); }},
    {"roughness",     [](auto& k, auto& s) { k.slices.roughness(s.channel, 120, 16); }},
    {"extent",        [](auto& k, auto& s) { k.slices.extent(s.channel); }},
    {"lag_sums",      [](auto& k, auto& s) { k.lags.lag_sums(s.channel, s.kRuns, s.kOrder, s.table.data()); }},
    {"wide_lag_sums", [](auto& k, auto& s) { k.lags.lag_sums(s.wide, s.kRuns, s.kOrder, s.table.data()); }},
    {"edge_samples",  [](auto& k, auto& s) { k.lags.edge_samples(s.channel, s.kRuns, s.kOrder, s.table.data()); }},
    {"weigh_pairs",   [](auto& k, auto& s) { k.lags.weigh_pairs(s.weights, {s.table.data(), s.kRuns.count + 1}, s.kOrder, s.products); }},
    {"factor",        [](auto& k, auto& s) { k.solve.factor(s.covariance.products, s.kOrder, s.factors); }},
    {"round",         [](auto& k, auto& s) { k.solve.round(s.factors, s.kOrder, s.roundings); }},
    {"residual",      [](auto& k, auto& s) { k.lpc.residual(s.channel, s.predictor, s.plan.folded.data()); }},
    {"wide_residual", [](auto& k, auto& s) { k.lpc.residual(s.wide, s.predictor, s.plan.folded.data()); }},
    {"rice_sums",     [](auto& k, auto& s) { k.rice.partition_sums(s.plan.folded, 64, 0, s.sums.data()); }},
    {"slopes",        [](auto& k, auto& s) { k.lags.slopes(s.channel, s.plan.folded.data(), s.plan.parameters, s.kOrder, s.table.data()); }},
    {"rice_codes",    [](auto& k, auto& s) { s.write_codes(k); }},
};
// clang-format on

const bool kStagesRegistered = [] {
  for (const auto& stage : kStages) {
    for (const kernels::Kernels& tier : kernels::available()) {
      const std::string name = std::string("stage/") + stage.first + "/" + std::string(tier.name);
      benchmark::RegisterBenchmark(name.c_str(), [&stage, &tier](benchmark::State& state) {
        EncoderStages stages;
        for ([[maybe_unused]] auto pass : state) stage.second(tier, stages);
        state.SetItemsProcessed(state.iterations() * int64_t{EncoderStages::kSlices.size});
      });
    }
  }
  return true;
}();

void frames(benchmark::State& state) {
  const AudioFormat format = recording().format;
  const Buffer<uint8_t> pcm(recording().pcm);
  const size_t block_bytes = state.range(1) * format.frame_bytes();
  flac::FrameEncoder encoder(format,
                             flac::settings_for(static_cast<int>(state.range(0)), format).effort);
  codes::BitWriter out;
  size_t size = 0;
  for ([[maybe_unused]] auto pass : state) {
    size = 0;
    for (size_t at = 0; at < pcm.size(); at += block_bytes) {
      out.clear();
      encoder.plan(ByteView(pcm).subspan(at, std::min(block_bytes, pcm.size() - at)));
      encoder.write(out, false, at / block_bytes);
      size += out.bytes().size();
    }
  }
  const auto bytes = static_cast<int64_t>(pcm.size());
  state.SetBytesProcessed(state.iterations() * bytes);
  state.SetItemsProcessed(state.iterations() * bytes / static_cast<int64_t>(format.sample_bytes()));
  state.counters["ratio"] = static_cast<double>(bytes) / static_cast<double>(size);
  state.SetLabel(std::string(kernels::active().name));
}

BENCHMARK(frames)->ArgsProduct({{0, 5, 8}, {1024, 4096}});

}  // namespace
}  // namespace mochi::benchmarks
