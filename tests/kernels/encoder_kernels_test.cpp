// The kernels of FLAC's encoder. Every tier must give the very bits of the plain one.
#include <algorithm>
#include <array>
#include <bit>
#include <optional>
#include <random>
#include <tuple>
#include <vector>

#include "base/buffer.h"
#include "kernels/checksum/md5_rider.h"
#include "kernels/tiers.h"
#include "mochi/codes/rice.h"
#include "support/signals.h"
#include "support/sliced_block.h"

namespace mochi::test {
namespace {

using namespace kernels;

size_t random_block_size(std::mt19937& dice) {
  const std::array<size_t, 6> sizes = {
      32 + dice() % 100, 32 + dice() % 5000, 192, 1024, 1152, 4608};
  return sizes[dice() % sizes.size()];
}

/// Noise of any level, or only the lowest and the highest value, which take sums to their bounds.
std::vector<int32_t> random_words(std::mt19937& dice, size_t size, int bits) {
  const auto highest = static_cast<int32_t>((int64_t{1} << (bits - 1)) - 1);
  const auto kind = dice() % 6;
  const int level = std::max(bits - static_cast<int>(dice() % 6), 1);
  std::vector<int32_t> words(size);
  for (size_t i = 0; i < size; ++i) {
    words[i] = kind == 0   ? ~highest
               : kind == 1 ? (i % 2 != 0 ? highest : ~highest)
                           : random_sample(dice, level);
  }
  return words;
}

/// Of any width, or left, right, mid or side of 16-bit stereo.
SlicedBlock random_channel(std::mt19937& dice) {
  const size_t size = random_block_size(dice);
  if (dice() % 2 != 0) {
    const int width = std::array{4, 16, 16, 17, 24, 25, 26, 32}[dice() % 8];
    return {random_words(dice, size, width), width};
  }
  std::vector<int32_t> words = random_words(dice, size, 16);
  const std::vector<int32_t> right = random_words(dice, size, 16);
  for (size_t i = 0; i < size; ++i) words[i] = (words[i] & 0xFFFF) | right[i] * 65536;
  const Mix mix = std::array<Mix, 4>{{{1, 0, 0}, {0, 1, 2}, {1, 1, 1}, {1, -1, 0}}}[dice() % 4];
  return {words, mix.high < 0 ? 17 : 16, mix};
}

/// Calls `work` while an MD5 rides along, and checks what was hashed.
template <class Work>
void with_rider(std::mt19937& dice, Work work) {
  const Bytes message = random_bytes(kMd5BlockBytes * (dice() % 20), dice());
  Md5Rider rider = {kMd5Start, message};
  const Md5Ride ride(rider);
  work();
  Md5State hashed = kMd5Start;
  const Md5Lane lane = {&hashed, message.data()};
  plain().checksum.md5({&lane, 1}, (message.size() - rider.blocks.size()) / kMd5BlockBytes);
  CHECK(rider.state == hashed);
}

/// Checks that `result(kernels)` is the same for the tier, with a rider, as for the plain one.
template <class Result>
void check_same(const Kernels& tier, std::mt19937& dice, Result result) {
  const auto expected = result(plain());
  with_rider(dice, [&] { CHECK((result(tier) == expected)); });
}

TEST_CASE("a block is cut into slices, each with its history") {
  on_every_tier([](const Kernels& tier, std::mt19937& dice) {
    const std::vector<int32_t> words =
        random_words(dice, dice() % 4 != 0 ? random_block_size(dice) : 1 + dice() % 31, 32);
    const SlicedBlock block(words, 32, {}, tier);
    int wrong = 0;
    for (size_t lane = 0; lane < kLaneCount; ++lane) {
      for (size_t row = 0; row < block.rows.size(); ++row) {
        const size_t late = lane * words.size() / kLaneCount + row;  // By the history.
        const size_t index =
            std::clamp<size_t>(late, kMaxOrder, kMaxOrder + words.size() - 1) - kMaxOrder;
        wrong += block.rows[row][lane] != words[index] ? 1 : 0;
      }
    }
    CHECK(wrong == 0);
    CHECK(tier.slices.extent(block.channel) == plain().block.extent(words));
  });
}

TEST_CASE("extent and roughness of a sliced channel") {
  on_every_tier([](const Kernels& tier, std::mt19937& dice) {
    const SlicedBlock block = random_channel(dice);
    const size_t rows = block.channel.slices.rows();
    const size_t first = dice() % rows;
    CHECK(tier.slices.extent(block.channel) == plain().slices.extent(block.channel));
    CHECK(tier.slices.roughness(block.channel, first, rows - first) ==
          plain().slices.roughness(block.channel, first, rows - first));
  });
}

TEST_CASE("lag sums and edges of runs") {
  on_every_tier([](const Kernels& tier, std::mt19937& dice) {
    const SlicedBlock block = random_channel(dice);
    const size_t rows = block.channel.slices.size / kLaneCount;
    const size_t count = std::min<size_t>(1 + dice() % 3, rows / 2);
    const Runs runs = {count, rows / count / 2 * 2};
    const int lags = dice() % 2 != 0 ? 12 : lags_for(1 + static_cast<int>(dice() % kMaxOrder));
    check_same(tier, dice, [&](const Kernels& kernels) {
      std::vector<DoubleRow> sums((1 + lags) * count, DoubleRow{{7}});
      std::vector<DoubleRow> edges(lags * (count + 1));
      kernels.lags.lag_sums(block.channel, runs, lags, sums.data());
      kernels.lags.edge_samples(block.channel, runs, lags, edges.data());
      return std::pair(sums, edges);
    });
  });
}

TEST_CASE("lag sums are exact on either side of 31 bits") {
  // The 128 squares of a step of 4096 add up to 2^31. Beyond 32767, a step does not fit its half.
  const int32_t step = GENERATE(3900, 4095, 4096, 4097, 11585, 23171, 32766, 32767, 32768, 65535);
  const size_t period = GENERATE(1, 1000);
  std::vector<int32_t> words(4096);
  for (size_t i = 0; i < words.size(); ++i) {
    words[i] = i / period % 2 != 0 ? INT16_MIN + step : INT16_MIN;
  }
  const SlicedBlock block(words, 16);
  std::vector<DoubleRow> expected(26);
  plain().lags.lag_sums(block.channel, {2, 128}, 12, expected.data());
  for (const Kernels& tier : available()) {
    CAPTURE(tier.name, step, period);
    std::vector<DoubleRow> sums(26);
    tier.lags.lag_sums(block.channel, {2, 128}, 12, sums.data());
    CHECK((sums == expected));
  }
}

TEST_CASE("weighing, factoring and rounding") {
  on_every_tier([](const Kernels& tier, std::mt19937& dice) {
    const int order = 1 + static_cast<int>(dice() % kMaxOrder);
    const size_t rows = 3 + dice() % (kMaxWeighedRows - 2);
    std::vector<DoubleRow> weights(rows);
    std::vector<DoubleRow> table(rows * (order + 1));
    for (DoubleRow& row : weights) {
      std::ranges::generate(row, [&] { return 1.0 / (1 + dice() % 999); });
    }
    for (DoubleRow& row : table) {
      std::ranges::generate(row, [&] { return random_sample(dice, 24); });
    }
    check_same(tier, dice, [&](const Kernels& kernels) {
      std::vector<double> results(order + 1);
      kernels.lags.weigh(weights, {table.data(), rows}, results);
      ProductMatrix products{};
      kernels.lags.weigh_pairs(weights, {table.data(), rows}, order + 1, products);
      Factors factors{};
      kernels.solve.factor(products, order, factors);
      Roundings rounded{
          .scales = {1, 2, 8, 64, 256, 1024, 4096, 32768}, .coefficients{}, .excess{}, .widest{}};
      kernels.solve.round(factors, order, rounded);
      const auto keep = [&](const auto& values) {
        results.insert(results.end(), values.begin(), values.end());
      };
      for (const auto& row : products) keep(row);
      for (const auto& each : rounded.coefficients) keep(each);
      keep(factors.pivots);
      keep(rounded.excess);
      keep(rounded.widest);
      return results;
    });
  });
}

std::optional<std::vector<FoldedRow>> residual_on(const Kernels& kernels,
                                                  const SlicedChannel& channel,
                                                  const Predictor& predictor) {
  std::vector<FoldedRow> folded(channel.slices.padded_rows());
  if (!kernels.lpc.residual(channel, predictor, folded.data())) return std::nullopt;
  folded.resize(channel.slices.rows());
  return folded;
}

TEST_CASE("residuals of a sliced channel") {
  on_every_tier([](const Kernels& tier, std::mt19937& dice) {
    const SlicedBlock block = random_channel(dice);
    for (const int precision : {4, 11, 15}) {
      const Predictor predictor = random_predictor(dice, precision);
      check_same(tier, dice, [&](const Kernels& kernels) {
        return residual_on(kernels, block.channel, predictor);
      });
    }
  });
}

TEST_CASE("residuals are exact where their sums just fit 32 bits, and where they do not") {
  const int width = GENERATE(16, 17, 25, 31);
  const int32_t highest = (1 << (width - 1)) - 1;
  for (const int32_t sample : {highest, ~highest}) {
    const SlicedBlock block(std::vector<int32_t>(64, sample), width);
    for (const int32_t gain : {65534, 65535, 65536, 65540, 131071, 131080, 524288}) {
      for (const int shift : {0, 9, 14, 15}) {
        Predictor predictor = {kMaxOrder, shift};
        for (int j = 0; j < kMaxOrder; ++j) predictor.coefficients[j] = -(gain + j) / kMaxOrder;
        const auto expected = residual_on(plain(), block.channel, predictor);
        for (const Kernels& tier : available()) {
          CAPTURE(tier.name, sample, gain, shift);
          CHECK((residual_on(tier, block.channel, predictor) == expected));
        }
      }
    }
  }
}

/// A residual with random parameters, and its code as the specification has it.
struct RandomResidual {
  RandomResidual(std::mt19937& dice, Slices slices) : folded(slices.rows()) {
    const int order = static_cast<int>(dice() % (1 + std::min(std::countr_zero(slices.size), 7)));
    const size_t size = slices.size >> order;
    const size_t warm_up = dice() % std::min<size_t>(size, 33);
    const uint32_t highest = std::array{3u, 11u, 31u}[dice() % 3];
    const uint32_t rarity = dice() % 2 != 0 ? 50 : 5000;
    parameters.resize(size_t{1} << std::max(order - kSliceOrder, 0));
    code.write(5, 3);
    int parameter = 0;
    for (size_t lane = 0, n = 0; lane < kLaneCount; ++lane) {
      for (size_t row = 0; row < slices.length(lane); ++row, ++n) {
        if (n % size == 0) code.write(parameter = static_cast<int>(dice() % highest), 5);
        parameters[row * parameters.size() / slices.length(lane)][lane] = parameter;
        if (n < warm_up) continue;
        folded[row][lane] = random_rice_value(dice, parameter, rarity);
        codes::write_rice(code, folded[row][lane], parameter);
      }
    }
    partitions = {slices, folded.data(), warm_up, order, 5, parameters, code.bits_written()};
  }

  std::vector<FoldedRow> folded;
  std::vector<Row> parameters;
  RicePartitions partitions{};
  codes::BitWriter code;  ///< After three other bits.
};

TEST_CASE("Rice codes are written as the specification has them") {
  on_every_tier([](const Kernels& tier, std::mt19937& dice) {
    RandomResidual residual(dice, {random_block_size(dice)});
    const RicePartitions& partitions = residual.partitions;
    Bytes scratch(kLaneCount * partitions.slice_bytes(), 0xFF);
    codes::BitWriter out;
    out.write(5, 3);
    uint8_t* const bytes = out.reserve(partitions.most_bits + 8 * partitions.slice_bytes());
    with_rider(dice,
               [&] { out.advance(tier.rice.write(partitions, scratch.data(), bytes, 3) - 3); });
    for (codes::BitWriter* writer : {&out, &residual.code}) writer->write(1, 20);
    CHECK((out.take() == residual.code.take()));
  });
}

TEST_CASE("Rice sums, estimates and slopes") {
  on_every_tier([](const Kernels& tier, std::mt19937& dice) {
    const SlicedBlock block = random_channel(dice);
    const RandomResidual residual(dice, block.channel.slices);
    const size_t count = residual.parameters.size() * kLaneCount;
    const size_t rows = residual.folded.size() / residual.parameters.size();
    const auto shift = static_cast<int>(dice() % 2 * 7);
    const int lags = lags_for(1 + static_cast<int>(dice() % kMaxOrder));
    check_same(tier, dice, [&](const Kernels& kernels) {
      std::vector<float> sums(count);
      std::vector<float> bits(count);
      std::vector<int32_t> parameters(count);
      const std::vector<float> counts(count, static_cast<float>(rows));
      kernels.rice.partition_sums(residual.folded, rows, shift, sums.data());
      kernels.rice.estimate(sums, counts.data(), 25, parameters.data(), bits.data());
      std::vector<DoubleRow> slopes(lags, DoubleRow{{7}});
      kernels.lags.slopes(block.channel, residual.folded.data(), residual.parameters, lags,
                          slopes.data());
      return std::tuple(sums, bits, parameters, slopes);
    });
  });
}

}  // namespace
}  // namespace mochi::test
