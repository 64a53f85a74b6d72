// Every tier that this machine has, against the scalar one or the plain definition.
#include <algorithm>
#include <random>

#include "base/buffer.h"
#include "kernels/tiers.h"
#include "mochi/codes/rice.h"
#include "mochi/codes/signed.h"
#include "support/catch.h"
#include "support/difference.h"
#include "support/signals.h"

namespace mochi::test {
namespace {

using namespace kernels;

/// Random samples, with more of them on both sides for kernels to overrun.
struct RandomBlock {
  RandomBlock(std::mt19937& dice, size_t count, int bits)
      : storage(count + 256), samples(&storage[64], count) {
    for (int32_t& sample : storage) sample = random_sample(dice, bits);
  }

  std::vector<int32_t> storage;
  std::span<int32_t> samples;
};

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
    for (int order = 0; order <= kMaxDifference; ++order) {
      std::array<float, 10> sums{};
      std::array<float, 10> expected{};
      tier.block.run_sums(left.samples, order, 32, sums.data());
      plain().block.run_sums(left.samples, order, 32, expected.data());
      CHECK(sums == expected);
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
      for (size_t i = 0; i < samples.size(); ++i) {
        samples[i][lane] = block.samples[i];
        int64_t sum = 0;
        for (int j = 0; i >= kMaxOrder && j < predictor.order; ++j) {
          sum += int64_t{predictor.coefficients[j]} * block.samples[i - 1 - j];
        }
        rows[i][lane] = static_cast<int32_t>(block.samples[i] - (sum >> predictor.shift));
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
