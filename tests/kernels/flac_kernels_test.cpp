// Every tier that this machine has, against the scalar one or the plain definition.
#include <algorithm>
#include <cmath>
#include <random>

#include "base/buffer.h"
#include "kernels/checksum/md5_rider.h"
#include "kernels/kernels.h"
#include "mochi/codes/rice.h"
#include "mochi/codes/signed.h"
#include "support/catch.h"
#include "support/difference.h"
#include "support/signals.h"

namespace mochi::test {
namespace {

using namespace kernels;

const Kernels& plain() { return available().front(); }

/// Calls `check(kernels, dice)` for each tier and several seeds.
template <class Check>
void on_every_tier(Check check) {
  for (const Kernels& tier : available()) {
    for (uint32_t seed = 0; seed < 40; ++seed) {
      INFO(tier.name << ", seed " << seed);
      std::mt19937 dice(seed);
      check(tier, dice);
    }
  }
}

/// Random samples, with more of them on both sides for kernels to overrun.
struct RandomBlock {
  RandomBlock(std::mt19937& dice, size_t count, int bits)
      : storage(count + 256), samples(&storage[64], count) {
    for (int32_t& sample : storage) sample = static_cast<int32_t>(dice()) >> (32 - bits);
  }

  std::vector<int32_t> storage;
  std::span<int32_t> samples;
};

Predictor random_predictor(std::mt19937& dice, int precision) {
  Predictor predictor = {static_cast<int>(dice() % 33), static_cast<int>(dice() % 16)};
  for (int j = 0; j < predictor.order; ++j) {
    predictor.coefficients[j] = static_cast<int32_t>(dice()) >> (32 - precision);
  }
  return predictor;
}

template <class Range>
bool are_close(const Range& a, const Range& b, double tolerance) {
  return std::ranges::equal(
      a, b, [&](double x, double y) { return std::abs(x - y) <= tolerance * (1 + std::abs(y)); });
}

TEST_CASE("checksum kernels") {
  CHECK(plain().checksum.crc16(0, as_bytes("123456789")) == 0xFEE8);
  on_every_tier([](const Kernels& tier, std::mt19937& dice) {
    Bytes bytes = random_bytes(2 + dice() % 2000, dice());
    const auto start = static_cast<uint16_t>(dice());
    CHECK(tier.checksum.crc16(start, bytes) == plain().checksum.crc16(start, bytes));
    CHECK(tier.checksum.find_sync(bytes) == plain().checksum.find_sync(bytes));
    const size_t at = dice() % (bytes.size() - 1);
    bytes[at] = 0xFF;
    bytes[at + 1] = 0xF8 + dice() % 2;
    CHECK(tier.checksum.find_sync(bytes) == std::min(at, plain().checksum.find_sync(bytes)));

    const Bytes messages = random_bytes(1000, dice());
    std::vector<Md5State> states(1 + dice() % kMd5Lanes, Md5State{1, 2, 3, 4});
    std::vector<Md5State> expected = states;
    std::vector<Md5Lane> lanes;
    for (size_t i = 0; i < states.size(); ++i) {
      lanes.push_back({&states[i], &messages[37 * i]});
      const Md5Lane alone = {&expected[i], &messages[37 * i]};
      plain().checksum.md5({&alone, 1}, 3);
    }
    tier.checksum.md5(lanes, 3);
    CHECK(states == expected);
  });
}

TEST_CASE("PCM kernels") {
  on_every_tier([](const Kernels& tier, std::mt19937& dice) {
    const PcmShape shape = {1 + dice() % 200, 1 + dice() % 3, 1 + dice() % 4, 208};
    const Bytes pcm = random_bytes(shape.frames * shape.channels * shape.sample_bytes, dice());
    const Buffer<uint8_t> padded(pcm);
    std::vector<int32_t> planes(shape.channels * shape.stride);
    std::vector<int32_t> expected = planes;
    tier.pcm.deinterleave(padded.data(), shape, planes.data());
    plain().pcm.deinterleave(padded.data(), shape, expected.data());
    for (size_t at = 0; at < planes.size(); at += shape.stride) {
      CHECK(std::equal(&planes[at], &planes[at] + shape.frames, &expected[at]));
    }
    Bytes back(pcm.size());
    tier.pcm.interleave(planes.data(), shape, back.data());
    CHECK(back == pcm);
  });
}

TEST_CASE("block kernels") {
  on_every_tier([](const Kernels& tier, std::mt19937& dice) {
    const size_t count = 1 + dice() % 300;
    const int bits = 1 + static_cast<int>(dice() % 31);
    const RandomBlock left(dice, count, bits);
    const RandomBlock right(dice, count, bits);
    CHECK(tier.block.extent(left.samples) == plain().block.extent(left.samples));
    CHECK(are_close(tier.block.roughness(left.samples, 48),
                    plain().block.roughness(left.samples, 48), 1e-5));
    for (int order = 0; order <= kMaxDifference; ++order) {
      std::array<float, 10> sums{};
      std::array<float, 10> expected{};
      tier.block.run_sums(left.samples, order, 32, sums.data());
      plain().block.run_sums(left.samples, order, 32, expected.data());
      CHECK(are_close(sums, expected, 1e-5));
    }
    Buffer<double> doubles(count);
    tier.block.to_doubles(left.samples, doubles.data());
    CHECK(std::ranges::equal(doubles, left.samples));

    for (const Stereo stereo : {Stereo::kLeftSide, Stereo::kSideRight, Stereo::kMidSide}) {
      Buffer<int32_t> first(count);
      Buffer<int32_t> second(count);
      tier.block.mid_side(left.samples.data(), right.samples.data(), count, first.data(),
                          second.data());
      if (stereo == Stereo::kSideRight) std::swap(first, second);
      if (stereo == Stereo::kSideRight) std::ranges::copy(right.samples, second.begin());
      if (stereo == Stereo::kLeftSide) std::ranges::copy(left.samples, first.begin());
      tier.block.undo_stereo(stereo, first.data(), second.data(), count);
      CHECK(difference(first, left.samples) == "");
      CHECK(difference(second, right.samples) == "");
    }
  });
}

TEST_CASE("product kernels") {
  on_every_tier([](const Kernels& tier, std::mt19937& dice) {
    const RandomBlock block(dice, 400, 16);  // With whole weights, every sum is exact.
    const std::vector<double> x(block.storage.begin(), block.storage.end());
    const std::vector<double> weights = {1, 2, 5, 3, 1, 7, 2};
    const int order = static_cast<int>(dice() % 33);
    const size_t end = 40 + 8 * (dice() % 45);
    ProductRow lags{};
    ProductRow expected_lags{};
    const Bytes message = random_bytes(kMd5BlockBytes * (dice() % 3), dice());
    Md5Rider rider = {{1, 2, 3, 4}, message};
    const Md5Ride ride(rider);
    tier.lpc.lag_products(&x[64], 32, end, weights.data(), 64, order, lags);
    Md5State hashed = {1, 2, 3, 4};
    const Md5Lane lane = {&hashed, message.data()};
    plain().checksum.md5({&lane, 1}, (message.size() - rider.blocks.size()) / kMd5BlockBytes);
    CHECK(rider.state == hashed);
    plain().lpc.lag_products(&x[64], 32, end, weights.data(), 64, order, expected_lags);
    CHECK(std::equal(lags.begin(), lags.begin() + order + 1, expected_lags.begin()));

    const size_t stride = dice() % 40;
    ProductMatrix outer{};
    ProductMatrix expected{};
    tier.lpc.outer_products(x.data(), stride, weights, order + 1, outer);
    plain().lpc.outer_products(x.data(), stride, weights, order + 1, expected);
    for (int i = 0; i <= order; ++i) {
      CHECK(std::equal(&outer[i][0], &outer[i][i + 1], &expected[i][0]));
    }
  });
}

TEST_CASE("residual kernels") {
  on_every_tier([](const Kernels& tier, std::mt19937& dice) {
    const auto agrees = [&](auto kernel, int bits, int precision) {
      const RandomBlock block(dice, 1 + dice() % 1300, bits);
      const Predictor predictor = random_predictor(dice, precision);
      Buffer<uint32_t> folded(block.samples.size());
      Buffer<uint32_t> expected(block.samples.size());
      kernel(block.samples, predictor, folded.data());
      plain().lpc.wide_residual(block.samples, predictor, expected.data());
      return std::ranges::equal(folded, expected);
    };
    CHECK(agrees(tier.lpc.short_residual, 16, 11));
    CHECK(agrees(tier.lpc.short_residual, 12, 15));
    CHECK(agrees(tier.lpc.narrow_residual, 20, 7));
    CHECK(agrees(tier.lpc.wide_residual, 24, 15));
    CHECK(agrees(tier.lpc.wide_residual, 32, 15));
  });
}

/// Mostly what the parameter suits, and now and then far more.
uint32_t random_rice_value(std::mt19937& dice, int parameter) {
  const uint64_t quotient = dice() % 50 == 0 ? dice() % 200 : dice() % 3;
  return static_cast<uint32_t>(
      std::min<uint64_t>(quotient << parameter | dice() % (1u << parameter), UINT32_MAX - 1));
}

TEST_CASE("Rice kernels") {
  on_every_tier([](const Kernels& tier, std::mt19937& dice) {
    const size_t size = dice() % 2 != 0 ? 16 << dice() % 4 : 1 + dice() % 99;
    const size_t skipped = dice() % size;
    std::vector<uint8_t> parameters(1 + dice() % 40);
    Buffer<uint32_t> folded(size * parameters.size());
    codes::BitWriter expected;
    expected.write(5, 3);
    for (size_t i = 0; i < folded.size(); ++i) {
      if (i % size == 0) {
        expected.write(parameters[i / size] = static_cast<uint8_t>(dice() % 31), 5);
      }
      folded[i] = random_rice_value(dice, parameters[i / size]);
      if (i >= skipped) codes::write_rice(expected, folded[i], parameters[i / size]);
    }
    codes::BitWriter out;
    out.write(5, 3);
    out.advance(
        tier.rice.write({folded, skipped, parameters, 5}, out.reserve(expected.bits_written()), 3) -
        3);
    for (codes::BitWriter* writer : {&out, &expected}) writer->write(1, 20);
    CHECK(out.take() == expected.take());

    Buffer<float> sums(parameters.size());
    Buffer<float> expected_sums(parameters.size());
    const auto shift = static_cast<int>(dice() % 2 * 7);
    tier.rice.partition_sums(folded, size, shift, sums.data());
    plain().rice.partition_sums(folded, size, shift, expected_sums.data());
    CHECK(are_close(sums, expected_sums, 1e-5));

    const auto estimates = [&](const Kernels& kernels) {
      const std::vector<float> counts(48, static_cast<float>(size));
      std::pair<std::vector<int32_t>, std::vector<float>> found(48, 48);
      kernels.rice.estimate(sums, counts.data(), 25, found.first.data(), found.second.data());
      found.first.resize(sums.size());
      found.second.resize(sums.size());
      return found;
    };
    CHECK(estimates(tier) == estimates(plain()));
  });
}

TEST_CASE("lanes read Rice codes, and stop at the end") {
  on_every_tier([](const Kernels& tier, std::mt19937& dice) {
    std::vector<Row> expected(1 + dice() % 100);
    const uint32_t highest = 1 + dice() % 31;
    RiceLanes lanes{};
    PerLane<uint32_t> ends{};
    codes::BitWriter out;
    for (size_t lane = 0; lane < kLaneCount; ++lane) {
      lanes.position[lane] = static_cast<uint32_t>(out.bits_written());
      const auto parameter = static_cast<int>(lanes.parameter[lane] = dice() % highest);
      for (Row& row : expected) {
        const uint32_t value = random_rice_value(dice, parameter);
        codes::write_rice(out, value, parameter);
        row[lane] = codes::unfold(value);
      }
      ends[lane] = static_cast<uint32_t>(out.bits_written());
    }
    Bytes bytes = out.take();
    lanes.end = static_cast<uint32_t>(8 * bytes.size());
    bytes.resize(bytes.size() + kRicePadding, 0xFF);
    lanes.bytes = bytes.data();

    std::vector<Row> rows(expected.size());
    tier.lanes.read_rice(lanes, rows);
    CHECK(difference(rows, expected) == "");
    CHECK(difference(lanes.position, ends) == "");
    rows.resize(9);
    tier.lanes.read_rice(lanes, rows);
    CHECK(lanes.position.back() == lanes.end);
  });
}

TEST_CASE("lanes restore samples from residuals, and scatter them") {
  on_every_tier([](const Kernels& tier, std::mt19937& dice) {
    const bool narrow = dice() % 2 != 0;
    const int highest = 1 + static_cast<int>(dice() % kMaxOrder);
    std::vector<Row> samples(kMaxOrder + kMaxRestoredRows);
    std::vector<Row> rows = samples;
    PredictorLanes lanes = {highest, {}, {}};
    for (size_t lane = 0; lane < kLaneCount; ++lane) {
      Predictor predictor = random_predictor(dice, narrow ? 15 : 12);
      predictor.order = std::min(predictor.order, highest);
      predictor.shift = lanes.shift[lane] = std::max(predictor.shift, narrow ? 5 : 12);
      for (int j = 0; j < predictor.order; ++j) {
        lanes.coefficients[j][lane] = predictor.coefficients[j];
      }
      const RandomBlock block(dice, samples.size(), narrow ? 17 : 27);  // Narrow sums wrap here.
      Buffer<uint32_t> folded(samples.size());
      plain().lpc.wide_residual(block.samples, predictor, folded.data());
      for (size_t i = 0; i < samples.size(); ++i) {
        samples[i][lane] = block.samples[i];
        rows[i][lane] = i < kMaxOrder ? block.samples[i] : codes::unfold(folded[i]);
      }
    }
    (narrow ? tier.lanes.narrow_restore : tier.lanes.wide_restore)(
        lanes, std::span(rows).subspan(kMaxOrder));
    CHECK(difference(rows, samples) == "");

    const size_t count = 1 + dice() % kLaneCount;
    std::vector<int32_t> planes(count * 170);
    std::vector<int32_t> expected = planes;
    tier.lanes.scatter(rows, count, planes.data(), 170);
    plain().lanes.scatter(rows, count, expected.data(), 170);
    CHECK(planes == expected);
  });
}

}  // namespace
}  // namespace mochi::test
