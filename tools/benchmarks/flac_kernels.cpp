// FLAC's kernels on each tier, but for its encoder's, on one block of the sample. An item is a
// sample.
#include <benchmark/benchmark.h>

#include <algorithm>
#include <functional>
#include <string>

#include "base/buffer.h"
#include "base/bytes.h"
#include "benchmarks/recording.h"
#include "kernels/kernels.h"
#include "mochi/codes/rice.h"
#include "mochi/codes/signed.h"

namespace mochi::benchmarks {
namespace {

using namespace kernels;

constexpr size_t kBlock = 4096;
constexpr size_t kBlockLead = 64;
constexpr int kParameter = 8;

struct BlockData {
  BlockData() {
    const Kernels& plain = available().front();
    std::fill(planes.begin(), planes.end(), 0);
    std::fill(doubles.begin(), doubles.end(), 1);
    std::fill(sums.begin(), sums.end(), 64);
    pcm.resize(4 * kBlock);
    plain.pcm.deinterleave(pcm.data(), stereo, left.data());

    codes::BitWriter code;
    for (size_t i = 1; i <= kBlock; ++i) {
      codes::write_rice(code, codes::fold(left[i % kBlock] - left[i - 1]), kParameter);
    }
    lanes.end = static_cast<uint32_t>(code.bits_written());
    rice_bytes = code.take();
    rice_bytes.resize(rice_bytes.size() + 64 * kBlock);
    std::fill_n(&rice_bytes[lanes.end / 8 + 1], kRicePadding, 0xFF);
    lanes.bytes = rice_bytes.data();
    lanes.parameter.fill(kParameter);
    predictors.order = predictor.order;
    predictors.shift.fill(predictor.shift);
    for (int j = 0; j < predictor.order; ++j) {
      predictors.coefficients[j].fill(predictor.coefficients[j] / 8);
    }
  }

  std::span<Row> tile() { return std::span(rows).subspan(kMaxOrder, kMaxRestoredRows); }

  Buffer<uint8_t> pcm{sample().pcm};
  Buffer<int32_t> planes{kBlockLead + 16 * kBlock};
  PcmShape stereo = {kBlock, 2, 2, kBlock};
  std::span<int32_t> left{&planes[kBlockLead], kBlock};
  int32_t* right = &planes[kBlockLead + kBlock];
  Predictor predictor = {12, 8, {500, -250, 3, -2, 5, -4, 3, -2, 1, -1, 1, -1}};
  Buffer<double> doubles{kBlockLead + kBlock};
  Buffer<float> sums{kBlock};
  Bytes rice_bytes;
  RiceLanes lanes{};
  PredictorLanes predictors{};
  std::vector<Row> rows = std::vector<Row>(kBlock);
  std::array<Md5State, kMd5Lanes> states{};
};

struct KernelCase {
  const char* name;
  size_t samples;
  std::function<void(const Kernels&, BlockData&)> run;
};

void hash_lanes(const Kernels& k, BlockData& d, size_t count) {
  std::array<Md5Lane, kMd5Lanes> lanes{};
  for (size_t i = 0; i < count; ++i) lanes[i] = {&d.states[i], d.pcm.data()};
  k.checksum.md5({lanes.data(), count}, d.pcm.size() / kMd5BlockBytes);
}

constexpr size_t kTileSamples = kMaxRestoredRows * kLaneCount;

// clang-format off
const KernelCase kKernelCases[] = {
    {"crc16", 2 * kBlock, [](auto& k, auto& d) { k.checksum.crc16(0, d.pcm); }},
    {"find_sync", 2 * kBlock, [](auto& k, auto& d) { k.checksum.find_sync(ByteView(d.rice_bytes).last(4 * kBlock)); }},
    {"md5_of_1", 2 * kBlock, [](auto& k, auto& d) { hash_lanes(k, d, 1); }},
    {"md5_of_16", 32 * kBlock, [](auto& k, auto& d) { hash_lanes(k, d, 16); }},
    {"deinterleave", 2 * kBlock, [](auto& k, auto& d) { k.pcm.deinterleave(d.pcm.data(), d.stereo, d.left.data()); }},
    {"interleave", 2 * kBlock, [](auto& k, auto& d) { k.pcm.interleave(d.left.data(), d.stereo, d.pcm.data()); }},
    {"extent", kBlock, [](auto& k, auto& d) { k.block.extent(d.left); }},
    {"run_sums", kBlock, [](auto& k, auto& d) { k.block.run_sums(d.left, 2, 128, d.sums.data()); }},
    {"to_doubles", kBlock, [](auto& k, auto& d) { k.block.to_doubles(d.left, d.doubles.data()); }},
    {"mid_side", 2 * kBlock, [](auto& k, auto& d) { k.block.mid_side(d.left.data(), d.right, kBlock, d.right + kBlock, d.right + 2 * kBlock); }},
    {"undo_stereo", 2 * kBlock, [](auto& k, auto& d) { k.block.undo_stereo(Stereo::kMidSide, d.left.data(), d.right, kBlock); }},
    {"read_rice", kLaneCount * kBlock, [](auto& k, auto& d) { d.lanes.position.fill(0); k.lanes.read_rice(d.lanes, d.rows); }},
    {"narrow_restore", kTileSamples, [](auto& k, auto& d) { k.lanes.narrow_restore(d.predictors, d.tile()); }},
    {"wide_restore", kTileSamples, [](auto& k, auto& d) { k.lanes.wide_restore(d.predictors, d.tile()); }},
    {"scatter", kTileSamples, [](auto& k, auto& d) { k.lanes.scatter(d.tile(), kLaneCount, d.left.data(), 144); }},
};
// clang-format on

const bool kFlacKernelsRegistered = [] {
  for (const KernelCase& kernel : kKernelCases) {
    for (const Kernels& tier : available()) {
      const std::string name = std::string(kernel.name) + "/" + std::string(tier.name);
      benchmark::RegisterBenchmark(name.c_str(), [&kernel, &tier](benchmark::State& state) {
        BlockData data;
        for ([[maybe_unused]] auto pass : state) kernel.run(tier, data);
        state.SetItemsProcessed(state.iterations() * static_cast<int64_t>(kernel.samples));
      });
    }
  }
  return true;
}();

}  // namespace
}  // namespace mochi::benchmarks
