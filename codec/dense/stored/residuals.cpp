#include "dense/stored/residuals.h"

#include <algorithm>
#include <numeric>

#include "base/buffer.h"
#include "dense/stored/ans_tables.h"
#include "kernels/kernels.h"
#include "mochi/codes/bounded.h"
#include "mochi/codes/signed.h"

namespace mochi::dense {
namespace {

using kernels::kAnsLanes;
using kernels::ScaleRule;

constexpr uint32_t kLargestRate = 15;
/// A lane's means start at 2^(kLeastScaleBit + a number up to this).
constexpr uint32_t kLargestStart = 31 + kernels::kScaleFraction - kernels::kLeastScaleBit;

/// How quickly the two running means adapt. Trying four pairs of rates a row gains under 0.1%.
constexpr int kFastRate = 2;
constexpr int kSlowRate = 5;

size_t pairs_per_lane(size_t values) { return (values + 2 * kAnsLanes - 1) / (2 * kAnsLanes); }

/// The power of two nearest to the mean of as many values as the slow mean remembers.
uint64_t start_near(const uint32_t* values, size_t available) {
  const size_t count = std::min(available, size_t{1} << kSlowRate);
  const uint64_t sum = std::accumulate(values, values + count, uint64_t{0});
  const uint64_t mean = (sum << kernels::kScaleFraction) / count;
  return std::clamp(std::bit_floor(mean + mean / 2), uint64_t{1} << kernels::kLeastScaleBit,
                    uint64_t{1} << (kernels::kLeastScaleBit + kLargestStart));
}

/// Judges by a sample of the values, as a close choice matters little.
size_t choose_shape(const uint32_t* values, size_t pairs, const uint8_t* contexts) {
  constexpr size_t kStepsJudged = 1024;
  const auto& costs = symbol_costs();
  std::array<uint32_t, kResidualShapes> totals{};
  for (size_t i = 0; i < pairs; i += pairs / kStepsJudged + 1) {
    for (size_t lane = 0; lane < kAnsLanes; ++lane) {
      const SymbolCosts& context = costs[contexts[i * kAnsLanes + lane]];
      const size_t symbol = values[2 * (lane * pairs + i) + i % 2] >> context.raw_bits;
      const auto& by_shape = (*context.by_symbol)[std::min(symbol, kernels::kMaxAnsSymbols - 1)];
      for (size_t shape = 0; shape < kResidualShapes; ++shape) totals[shape] += by_shape[shape];
    }
  }
  return std::min_element(totals.begin(), totals.end()) - totals.begin();
}

void write_parameters(BitWriter& out, size_t shape, const ScaleRule& rule) {
  codes::write_bounded(out, shape, kResidualShapes - 1);
  codes::write_bounded(out, rule.fast_rate, kLargestRate);
  codes::write_bounded(out, rule.slow_rate, kLargestRate);
  for (const uint64_t start : rule.starts) {
    codes::write_bounded(out, std::countr_zero(start) - kernels::kLeastScaleBit, kLargestStart);
  }
  out.align();
}

}  // namespace

void write_residuals(BitWriter& out, std::span<int32_t> residuals) {
  const kernels::AnsKernels& ans = kernels::active().ans;
  const size_t pairs = pairs_per_lane(residuals.size());
  const size_t count = kAnsLanes * 2 * pairs;
  auto* const values = reinterpret_cast<uint32_t*>(residuals.data());
  std::transform(residuals.begin(), residuals.end(), values,
                 [](int32_t r) { return codes::fold(r); });
  std::fill(values + residuals.size(), values + count, 0);

  ScaleRule rule = {kFastRate, kSlowRate, {}};
  for (size_t lane = 0; lane < kAnsLanes; ++lane) {
    rule.starts[lane] = start_near(values + 2 * lane * pairs, 2 * pairs);
  }
  Buffer<uint8_t> contexts(count / 2);
  ans.find_contexts(values, pairs, rule, contexts.data());
  const size_t shape = choose_shape(values, pairs, contexts.data());
  write_parameters(out, shape, rule);

  Buffer<uint8_t> room((count + 2) * kernels::kMaxAnsValueBytes);
  uint8_t* first = ans.encode(values, pairs, contexts.data(), ans_model(shape), room.end());
  const size_t bits = 8 * static_cast<size_t>(room.end() - first);
  std::copy(first, room.end(), out.reserve(bits) + out.bits_written() / 8);
  out.advance(bits);
}

ResidualCode find_residuals(BitReader& in, ByteView payload, std::span<int32_t> residuals) {
  const size_t shape = codes::read_bounded(in, kResidualShapes - 1);
  ScaleRule rule{};
  rule.fast_rate = static_cast<int>(codes::read_bounded(in, kLargestRate));
  rule.slow_rate = static_cast<int>(codes::read_bounded(in, kLargestRate));
  for (uint64_t& start : rule.starts) {
    start = uint64_t{1} << (kernels::kLeastScaleBit + codes::read_bounded(in, kLargestStart));
  }
  in.align();
  return {shape,
          {.bytes = payload.subspan(in.bits_read() / 8),
           .pairs = pairs_per_lane(residuals.size()),
           .rule = rule,
           .model = &ans_model(shape),
           .residuals = residuals.data()}};
}

void pass_residuals(BitReader& in, const kernels::AnsStream& stream) {
  if (!stream.size) reject("the residuals of a chunk are malformed");
  in.skip(8 * uint64_t{*stream.size});
}

}  // namespace mochi::dense
