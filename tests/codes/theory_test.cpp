// What theory says of the codes, as properties over random input.
#include <rapidcheck.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <vector>

#include "mochi/codes/bounded.h"
#include "mochi/codes/entropy.h"
#include "mochi/codes/golomb.h"
#include "mochi/codes/huffman.h"
#include "mochi/codes/rice.h"
#include "mochi/codes/signed.h"
#include "mochi/codes/utf8.h"
#include "support/catch.h"

namespace mochi::test {
namespace {

using namespace codes;

constexpr double kRounding = 1e-9;

/// Uniform in `least` to `most`, whatever RapidCheck's current size.
uint64_t pick(uint64_t least, uint64_t most) {
  return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(least, most + 1));
}

/// As likely to be of one width as of another.
uint64_t pick_up_to_bits(int bits) { return pick(0, (uint64_t{1} << pick(0, bits)) - 1); }

std::vector<double> pick_weights(size_t count) {
  std::vector<double> weights(count);
  for (double& weight : weights) weight = static_cast<double>(1 + pick_up_to_bits(20));
  return weights;
}

double mean_length(const std::vector<double>& weights, const std::vector<uint8_t>& lengths) {
  return std::inner_product(weights.begin(), weights.end(), lengths.begin(), 0.0) /
         std::accumulate(weights.begin(), weights.end(), 0.0);
}

struct Code {
  std::function<void(BitWriter&, uint64_t)> write;
  std::function<uint64_t(BitReader&)> read;
  std::function<uint64_t(uint64_t)> length;
};

/// The values come back, each in as many bits as promised, and no word starts another.
void require_sound(const Code& code, uint64_t largest) {
  std::vector<uint64_t> values = {0, largest};
  for (int i = 0; i < 20; ++i) values.push_back(pick_up_to_bits(40) % (largest + 1));
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());

  BitWriter out;
  for (const uint64_t value : values) code.write(out, value);
  BitReader in(out.bytes());
  std::vector<CodeWord> short_words;
  for (const uint64_t value : values) {
    BitReader word = in;
    RC_ASSERT(code.read(in) == value);
    const auto length = static_cast<int>(in.bits_read() - word.bits_read());
    RC_ASSERT(code.length(value) == static_cast<uint64_t>(length));
    if (length <= 64) short_words.push_back({word.read(length), length});
  }
  RC_ASSERT(in.bits_read() == out.bits_written());
  RC_ASSERT(is_prefix_free(short_words));
}

/// The mean length of a Golomb code for the geometric source of ratio `t`.
double expected_golomb_length(double t, uint32_t divisor) {
  double remainder_bits = 0;
  for (uint32_t r = 0; r < divisor; ++r) {
    remainder_bits += truncated_length(r, divisor) * (1 - t) * std::pow(t, r);
  }
  return (1 + remainder_bits) / (1 - std::pow(t, divisor));
}

/// The least weighted length within `limit`, by trying every ascending series of lengths.
double least_cost(std::span<const double> descending, int shortest, int limit, double room) {
  if (descending.empty()) return 0;
  double least = INFINITY;
  for (int length = shortest; length <= limit; ++length) {
    const double left = room - std::ldexp(1.0, -length);
    if (left < 0) continue;
    least = std::min(
        least, descending[0] * length + least_cost(descending.subspan(1), length, limit, left));
  }
  return least;
}

TEST_CASE("fields of any width come back") {
  CHECK(rc::check([](const std::vector<uint64_t>& values) {
    BitWriter out;
    std::vector<int> widths;
    for (const uint64_t value : values) out.write(value, widths.emplace_back(pick(1, 64)));
    BitReader in(out.bytes());
    for (size_t i = 0; i < values.size(); ++i) {
      RC_ASSERT(in.read_signed(widths[i]) == sign_extend(values[i], widths[i]));
    }
    RC_ASSERT(in.bits_left() < 8u);
  }));
}

TEST_CASE("the codes for bounded values are sound") {
  CHECK(rc::check([] {
    const auto max = static_cast<uint32_t>(pick_up_to_bits(32));
    require_sound({[=](BitWriter& out, uint64_t value) { write_bounded(out, value, max); },
                   [=](BitReader& in) { return read_bounded(in, max); },
                   [=](uint64_t value) { return bounded_length(value, max); }},
                  max);
    const uint32_t count = std::max(max, 1u);
    require_sound({[=](BitWriter& out, uint64_t value) { write_truncated(out, value, count); },
                   [=](BitReader& in) { return read_truncated(in, count); },
                   [=](uint64_t value) { return truncated_length(value, count); }},
                  count - 1);
    require_sound({write_utf8, read_utf8, utf8_length}, kLargestUtf8);
  }));
}

TEST_CASE("the truncated and bounded codes waste no word") {
  for (uint32_t count = 2; count < 300; ++count) {
    std::vector<uint8_t> truncated(count);
    std::vector<uint8_t> bounded(count);
    for (uint32_t value = 0; value < count; ++value) {
      truncated[value] = truncated_length(value, count);
      bounded[value] = bounded_length(value, count - 1);
    }
    REQUIRE(kraft_sum(bounded) == 1);
    REQUIRE(truncated == huffman_lengths(std::vector<double>(count, 1)));
  }
}

TEST_CASE("the codes with a unary part are sound") {
  CHECK(rc::check([](bool ones) {
    const Polarity polarity = ones ? Polarity::kOnes : Polarity::kZeros;
    require_sound({[=](BitWriter& out, uint64_t value) { write_unary(out, value, polarity); },
                   [=](BitReader& in) { return read_unary(in, polarity); }, unary_length},
                  300);
    const auto k = static_cast<int>(pick(0, 31));
    require_sound({[=](BitWriter& out, uint64_t value) { write_rice(out, value, k, polarity); },
                   [=](BitReader& in) { return read_rice(in, k, polarity); },
                   [=](uint64_t value) { return golomb_length(value, 1u << k); }},
                  std::min<uint64_t>(uint64_t{100} << k, UINT32_MAX));
    const uint64_t m = std::max<uint64_t>(pick_up_to_bits(32), 1);
    require_sound({[=](BitWriter& out, uint64_t value) { write_golomb(out, value, m, polarity); },
                   [=](BitReader& in) { return read_golomb(in, m, polarity); },
                   [=](uint64_t value) { return golomb_length(value, m); }},
                  std::min<uint64_t>(100 * m, UINT32_MAX));
  }));
}

TEST_CASE("signed values come back either way") {
  CHECK(rc::check([](int32_t random) {
    for (const int32_t value : {random, INT32_MIN, INT32_MAX, 0}) {
      RC_ASSERT(unfold(fold(value)) == value);
      BitWriter out;
      write_sign(out, value);
      BitReader in(out.bytes());
      RC_ASSERT(read_sign(in, magnitude(value)) == value);
    }
  }));
}

TEST_CASE("the rules for a geometric source beat their neighbours") {
  CHECK(rc::check([] {
    const double mean = static_cast<double>(1 + pick_up_to_bits(16)) / 50;
    const double t = mean / (1 + mean);
    const uint32_t m = golomb_divisor_for_mean(mean);
    RC_ASSERT(std::pow(t, m) * (1 + t) <= 1 + kRounding);
    RC_ASSERT(std::pow(t, m - 1) * (1 + t) > 1 - kRounding);
    const uint32_t power = 1u << rice_parameter_for_mean(mean);
    for (const auto& [best, other] : {std::pair{m, m + 1},
                                      {m, std::max(m - 1, 1u)},
                                      {m, power},
                                      {power, 2 * power},
                                      {power, (power + 1) / 2}}) {
      RC_ASSERT(expected_golomb_length(t, best) <= expected_golomb_length(t, other) + kRounding);
    }
  }));
}

TEST_CASE("the search finds the best Rice parameter") {
  CHECK(rc::check([] {
    std::vector<uint32_t> values(pick(1, 30));
    const auto bits = static_cast<int>(pick(0, 32));
    for (uint32_t& value : values) value = pick_up_to_bits(bits);
    std::vector<uint64_t> totals(32);
    for (int k = 0; k < 32; ++k) {
      for (const uint32_t value : values) totals[k] += rice_length(value, k);
    }
    RC_ASSERT(best_rice_parameter(values) ==
              std::min_element(totals.begin(), totals.end()) - totals.begin());
  }));
}

TEST_CASE("any lengths that satisfy Kraft's inequality make a prefix code") {
  CHECK(rc::check([] {
    std::vector<uint8_t> lengths;
    for (uint64_t room = uint64_t{1} << kLongestWord; room > 0 && lengths.size() < 40;) {
      const uint64_t spare_bits =
          pick(0, std::min<uint64_t>(std::bit_width(room), kLongestWord) - 1);
      lengths.push_back(kLongestWord - spare_bits);
      room -= uint64_t{1} << spare_bits;
    }
    const PrefixCode code(lengths);
    RC_ASSERT(is_prefix_free(code.words()));
    require_sound({[&](BitWriter& out, uint64_t symbol) { code.write(out, symbol); },
                   [&](BitReader& in) { return code.read(in); },
                   [&](uint64_t symbol) { return lengths[symbol]; }},
                  lengths.size() - 1);
  }));
}

TEST_CASE("Huffman's mean length is the entropy plus a divergence of less than a bit") {
  CHECK(rc::check([] {
    const std::vector<double> weights = pick_weights(pick(2, 60));
    const std::vector<uint8_t> lengths = huffman_lengths(weights);
    RC_ASSERT(kraft_sum(lengths) == 1);
    const double excess = mean_length(weights, lengths) - entropy(weights);
    RC_ASSERT(excess > -kRounding && excess < 1);
    std::vector<double> implied(lengths.begin(), lengths.end());
    for (double& weight : implied) weight = std::exp2(-weight);
    RC_ASSERT(std::abs(excess - kl_divergence(weights, implied)) < kRounding);
  }));
}

TEST_CASE("no code within a limit beats the limited Huffman code") {
  CHECK(rc::check([] {
    std::vector<double> weights = pick_weights(pick(2, 8));
    std::sort(weights.rbegin(), weights.rend());
    const auto limit = static_cast<int>(pick(3, 7));
    const std::vector<uint8_t> lengths = huffman_lengths(weights, limit);
    RC_ASSERT(*std::max_element(lengths.begin(), lengths.end()) <= limit);
    RC_ASSERT(kraft_sum(lengths) == 1);
    RC_ASSERT(std::inner_product(weights.begin(), weights.end(), lengths.begin(), 0.0) ==
              least_cost(weights, 1, limit, 1));
  }));
}

}  // namespace
}  // namespace mochi::test
