#include "dense/rows/value_set.h"

#include <algorithm>
#include <cmath>
#include <random>

#include "support/catch.h"
#include "support/signals.h"

namespace mochi::test {
namespace {

using dense::ValueSet;

/// Bell-shaped noise within 2000 of zero, multiplied by `gain` and rounded.
std::vector<int32_t> amplified_noise(double gain) {
  std::mt19937 random(1);
  std::vector<int32_t> samples(40'000);
  for (int32_t& sample : samples) {
    int32_t sum = -2000;
    for (int i = 0; i < 4; ++i) sum += static_cast<int32_t>(random() % 1001);
    sample = static_cast<int32_t>(std::lround(gain * sum));
  }
  return samples;
}

TEST_CASE("audio that uses every value gets no value set") {
  CHECK_FALSE(ValueSet::detect(amplified_noise(1)));
  CHECK_FALSE(ValueSet::detect(std::vector<int32_t>(1000, 7)));
  CHECK_FALSE(ValueSet::detect(std::vector<int32_t>{INT32_MIN}));
  CHECK_FALSE(ValueSet::detect({}));
}

TEST_CASE("gaps that are only chance get no value set") {
  std::mt19937 random(2);
  std::vector<int32_t> samples(20'000);
  const int shift = GENERATE(0, 8, 16);
  for (int32_t& sample : samples) sample = static_cast<int32_t>(random()) >> shift;
  CHECK_FALSE(ValueSet::detect(samples));
}

TEST_CASE("amplified audio goes to ranks and back through a stored value set") {
  const std::vector<int32_t> samples = amplified_noise(GENERATE(1.3, 7.7, 300.1, 1e6));
  const std::optional<ValueSet> set = ValueSet::detect(samples);
  REQUIRE(set);
  std::vector<int32_t> ranks = samples;
  for (int32_t& rank : ranks) rank = static_cast<int32_t>(set->rank(rank));
  CHECK(std::ranges::min(ranks) == 0);
  CHECK(std::ranges::max(ranks) + size_t{1} == set->size());

  CHECK(set->rank(INT32_MAX) == set->size());

  codes::BitWriter out;
  set->write(out, 32);
  codes::BitReader in(out.bytes());
  const ValueSet stored = ValueSet::read(in, 32);
  for (int32_t& rank : ranks) rank = stored.value(rank);
  CHECK(ranks == samples);
  CHECK(in.bits_read() == out.bits_written());
}

TEST_CASE("a value set spans the whole of 32 bits") {
  const std::vector<int32_t> values = {INT32_MIN, INT32_MIN + 1, INT32_MAX};
  std::vector<int32_t> samples;
  for (size_t i = 0; i < 300; ++i) samples.push_back(values[i % 3]);
  codes::BitWriter out;
  ValueSet::detect(samples).value().write(out, 32);
  codes::BitReader in(out.bytes());
  const ValueSet set = ValueSet::read(in, 32);
  CHECK(std::ranges::equal(set.values(), values));
}

TEST_CASE("random bytes are refused or read as an ascending value set") {
  size_t accepted = 0;
  size_t refused = 0;
  for (uint32_t seed = 0; seed < 200; ++seed) {
    Bytes bytes = random_bytes(300, seed);
    bytes[0] = 0;  // At most 256 values, so that the bytes may suffice.
    codes::BitReader in(bytes);
    try {
      const ValueSet set = ValueSet::read(in, 16);
      CHECK(std::ranges::is_sorted(set.values()));
      CHECK(set.values().back() <= INT16_MAX);
      ++accepted;
    } catch (const Error& error) {
      CHECK(error.kind() == ErrorKind::kDamaged);
      ++refused;
    }
  }
  CHECK(accepted > 0);
  CHECK(refused > 0);
}

}  // namespace
}  // namespace mochi::test
