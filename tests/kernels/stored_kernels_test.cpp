// The filters and matrices of .mochi's stored method: every tier against the scalar one.
#include <algorithm>
#include <random>
#include <vector>

#include "dense/stored/value_grid.h"
#include "kernels/kernels.h"
#include "support/catch.h"

namespace mochi::test {
namespace {

template <class T>
std::vector<T> whole_numbers(size_t count, int bits, uint32_t seed) {
  std::mt19937 dice(seed);
  std::vector<T> numbers(count);
  for (T& number : numbers) number = static_cast<int32_t>(dice()) >> (32 - bits);
  return numbers;
}

/// `result` gives something that can be compared, for one tier.
template <class Result>
bool all_tiers_agree(Result result) {
  const auto expected = result(kernels::available()[0]);
  return std::ranges::all_of(
      kernels::available(), [&](const kernels::Kernels& tier) { return result(tier) == expected; });
}

TEST_CASE("long filters are exact on every tier") {
  const std::vector<double> signal = whole_numbers<double>(1000, 24, 1);
  for (const size_t terms : {0, 1, 7, 16, 33, 127, 512}) {
    for (const size_t outputs : {1, 8, 23, 64, 203}) {
      CAPTURE(terms, outputs);
      CHECK(all_tiers_agree([&](const kernels::Kernels& tier) {
        std::vector<double> sums = whole_numbers<double>(outputs + 8, 30, 2);
        std::vector<int32_t> shifted(sums.size());
        tier.filter.correlate(whole_numbers<double>(terms, 18, 3), signal.data(),
                              {sums.data(), outputs});
        tier.filter.shift_sums({sums.data(), outputs}, terms % 24, shifted.data());
        sums.resize(outputs);
        shifted.resize(outputs);
        return std::pair(sums, shifted);
      }));
    }
  }
}

TEST_CASE("the recursion wraps alike on every tier, and follows a grid") {
  std::vector<int32_t> coarse = whole_numbers<int32_t>(20'000, 8, 4);
  for (int32_t& value : coarse) value *= 1001;
  const std::optional<dense::ValueSet> set = dense::find_value_set(coarse);
  REQUIRE(set);
  const dense::ValueGrid values(*set);
  CHECK(set->value(values.grid().nearest_rank(500)) == 0);
  CHECK(set->value(values.grid().nearest_rank(501)) == 1001);
  CHECK(values.grid().nearest_rank(INT32_MIN) == 0);

  for (const kernels::Grid* grid : {static_cast<const kernels::Grid*>(nullptr), &values.grid()}) {
    for (const size_t order : {0, 1, 8, 9, 40, 56, 57, 127, 512}) {
      CAPTURE(order);
      CHECK(all_tiers_agree([&](const kernels::Kernels& tier) {
        constexpr size_t kCount = 203;
        const std::vector<int32_t> taps = whole_numbers<int32_t>(order, 10, 5);
        std::vector<double> signal = whole_numbers<double>(order + 8 + kCount + 8, 18, 6);
        std::vector<double> sums = whole_numbers<double>(kCount + 8, 30, 7);
        std::vector<int32_t> samples = whole_numbers<int32_t>(kCount + 8, grid ? 4 : 32, 8);
        tier.filter.recurse(
            {taps, 13, sums.data(), {samples.data(), kCount}, &signal[order + 8], grid});
        samples.resize(kCount);
        return samples;
      }));
    }
  }
}

TEST_CASE("narrow filters wrap alike on every tier") {
  const std::vector<int32_t> signal = whole_numbers<int32_t>(400, 20, 11);
  for (size_t order = 0; order <= kernels::kMaxNarrowTaps; ++order) {
    const std::vector<int32_t> taps = whole_numbers<int32_t>(order, 18, 12);
    const size_t count = 1 + order * 37 % 200;
    const size_t history = order * 5 % 128;
    CAPTURE(order);
    CHECK(all_tiers_agree([&](const kernels::Kernels& tier) {
      std::vector<int32_t> sums = whole_numbers<int32_t>(count + 16, 32, 13);
      tier.narrow_filter.correlate(taps, signal.data(), {sums.data(), count});
      tier.narrow_filter.recurse(taps, order % 24, {signal.data(), history}, {sums.data(), count});
      sums.resize(count);
      return sums;
    }));
  }
}

TEST_CASE("elimination factors a product on every tier") {
  constexpr size_t kStride = 56;
  constexpr size_t kDepth = 70;
  const std::vector<double> rows = whole_numbers<double>(kDepth * kStride, 10, 9);
  const std::vector<double> floors(kStride, 1e-9);
  for (const kernels::Kernels& tier : kernels::available()) {
    for (const size_t size : {1, 4, 9, 26, 56}) {
      std::vector<double> matrix(kStride * kStride);
      std::vector<double> shares(kStride * kStride);
      tier.matrix.multiply(rows.data(), rows.data(), kDepth, {size, kStride}, matrix.data());
      tier.matrix.eliminate(matrix.data(), {size, kStride}, floors.data(), shares.data());
      double worst = 0;
      for (size_t i = 0; i < size; ++i) {
        for (size_t j = i; j < size; ++j) {
          double miss = matrix[i * kStride + j];
          for (size_t k = 0; k < i; ++k) miss -= shares[k * kStride + i] * matrix[k * kStride + j];
          for (size_t k = 0; k < kDepth; ++k) miss -= rows[k * kStride + i] * rows[k * kStride + j];
          worst = std::max(worst, std::abs(miss));
        }
      }
      CAPTURE(tier.name, size);
      CHECK(worst < 1e-5);
    }
  }
}

}  // namespace
}  // namespace mochi::test
