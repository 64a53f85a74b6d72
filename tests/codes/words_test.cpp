// The bits that each code writes, and what each refuses.
#include <cmath>
#include <functional>
#include <string>
#include <vector>

#include "mochi/codes/bounded.h"
#include "mochi/codes/entropy.h"
#include "mochi/codes/golomb.h"
#include "mochi/codes/huffman.h"
#include "mochi/codes/rice.h"
#include "mochi/codes/signed.h"
#include "mochi/codes/utf8.h"
#include "support/catch.h"
#include "support/streams.h"

namespace mochi::test {
namespace {

using namespace codes;
using Lengths = std::vector<uint8_t>;
using Weights = std::vector<double>;

std::string spelled(const BitWriter& out) {
  std::string text;
  for (BitReader in(out.bytes()); text.size() < out.bits_written();) text += "01"[in.read(1)];
  return text;
}

/// The words of `values`, with spaces between.
std::string words(const std::function<void(BitWriter&, uint32_t)>& write,
                  std::initializer_list<uint32_t> values) {
  std::string text;
  for (const uint32_t value : values) {
    BitWriter out;
    write(out, value);
    text += spelled(out) + ' ';
  }
  return text.substr(0, text.size() - 1);
}

template <class Write, class... Parameters>
auto with(Write write, Parameters... parameters) {
  return [=](BitWriter& out, uint32_t value) { write(out, value, parameters...); };
}

std::optional<ErrorKind> failure_reading(const Bytes& bytes,
                                         const std::function<void(BitReader&)>& read) {
  BitReader in(bytes);
  return failure_of([&] { read(in); });
}

TEST_CASE("bits go most significant first, and zeros fill the last byte") {
  BitWriter out;
  out.write(0b101, 3);
  out.write(0xFF, 0);
  out.write_signed(-2, 4);
  out.write(0xFFF1, 2);
  CHECK(spelled(out) == "101111001");
  out.align();
  out.write(0x0123456789ABCDEF, 64);
  const Bytes bytes = out.take();
  CHECK(bytes == Bytes{0xBC, 0x80, 0x01, 0x23, 0x45, 0x67, 0x89, 0xAB, 0xCD, 0xEF});
  CHECK(out.bits_written() == 0);

  BitReader in(bytes);
  CHECK(in.read(3) == 0b101);
  CHECK(in.read_signed(4) == -2);
  CHECK(in.read_signed(0) == 0);
  CHECK(in.read(2) == 1);
  in.align();
  CHECK(in.read(64) == 0x0123456789ABCDEF);
  CHECK(in.peek() == 0);
  CHECK(failure_of([&] { in.read(1); }) == ErrorKind::kDamaged);
}

TEST_CASE("whole bytes go in either order") {
  Bytes bytes(3);
  store(bytes.data(), static_cast<uint64_t>(-0x010203), 3, ByteOrder::kBig);
  CHECK(bytes == Bytes{0xFE, 0xFD, 0xFD});
  CHECK(load_signed(bytes.data(), 3, ByteOrder::kBig) == -0x010203);
  CHECK(load_unsigned(bytes.data(), 3, ByteOrder::kLittle) == 0xFDFDFE);
  store(bytes.data(), 0x0102, 2, ByteOrder::kLittle);
  CHECK(bytes == Bytes{0x02, 0x01, 0xFD});
}

TEST_CASE("unary has either polarity") {
  CHECK(words(with(write_unary, Polarity::kOnes), {0, 1, 2, 3}) == "0 10 110 1110");
  CHECK(words(with(write_unary, Polarity::kZeros), {0, 1, 70}) ==
        "1 01 " + std::string(70, '0') + "1");
  CHECK(failure_reading(Bytes(20), [](BitReader& in) { read_unary(in); }) == ErrorKind::kDamaged);
}

TEST_CASE("truncated binary gives the first values the short words") {
  CHECK(words(with(write_truncated, 5), {0, 1, 2, 3, 4}) == "00 01 10 110 111");
  CHECK(words(with(write_truncated, 10), {0, 5, 6, 9}) == "000 101 1100 1111");
  CHECK(words(with(write_truncated, 1), {0}).empty());
  CHECK(words(with(write_truncated, UINT32_MAX), {0}) == std::string(31, '0'));
  CHECK(failure_of([] { words(with(write_truncated, 5), {5}); }) == ErrorKind::kUsage);
}

TEST_CASE("the bounded code splits its values by powers of two") {
  CHECK(words(with(write_bounded, 0), {0}).empty());
  CHECK(words(with(write_bounded, 3), {0, 1, 2, 3}) == "00 01 10 11");
  CHECK(words(with(write_bounded, 4), {0, 1, 2, 3, 4}) == "0 100 101 110 111");
  CHECK(words(with(write_bounded, 6), {0, 1, 2, 3, 4, 5, 6}) == "00 010 011 100 101 110 111");
  CHECK(words(with(write_bounded, 14), {0, 1, 3, 7, 14}) == "000 0010 0100 1000 1111");
  CHECK(words(with(write_bounded, UINT32_MAX), {UINT32_MAX}) == std::string(32, '1'));
  CHECK(failure_of([] { words(with(write_bounded, 4), {5}); }) == ErrorKind::kUsage);
}

TEST_CASE("Golomb and Rice codes are a quotient and a remainder") {
  CHECK(words(with(write_golomb, 10, Polarity::kOnes), {42, 9}) == "11110010 01111");
  CHECK(words(with(write_golomb, 1, Polarity::kZeros), {0, 2}) == "1 001");
  CHECK(words(with(write_rice, 2, Polarity::kOnes), {9, 0}) == "11001 000");
  CHECK(words(with(write_rice, 2, Polarity::kZeros), {9, 0}) == "00101 100");

  const Bytes quotient_of_two = {0x3F, 0xFF, 0xFF, 0xFF, 0xFF};
  CHECK(failure_reading(quotient_of_two, [](BitReader& in) { read_rice(in, 31); }) ==
        ErrorKind::kDamaged);
  CHECK(failure_reading(quotient_of_two, [](BitReader& in) { read_golomb(in, 2'000'000'000); }) ==
        ErrorKind::kDamaged);
}

TEST_CASE("parameters stay in range for any mean") {
  for (const double mean : {-1.0, 0.0, 1e-320, double{NAN}}) {
    CHECK(golomb_divisor_for_mean(mean) == 1);
    CHECK(rice_parameter_for_mean(mean) == 0);
  }
  CHECK(golomb_divisor_for_mean(INFINITY) == UINT32_MAX);
  CHECK(rice_parameter_for_mean(INFINITY) == 31);
  CHECK(golomb_divisor_for_mean(49) == 34);
  CHECK(rice_parameter_for_mean(49) == 5);
  CHECK(best_rice_parameter({}) == 0);
}

TEST_CASE("signed values fold, or take a sign bit") {
  CHECK(std::vector{fold(0), fold(-1), fold(1), fold(-2), fold(INT32_MIN)} ==
        std::vector<uint32_t>{0, 1, 2, 3, UINT32_MAX});
  BitWriter out;
  for (const int32_t value : {5, 0, -5}) write_sign(out, value);
  CHECK(spelled(out) == "01");
  CHECK(failure_reading({0}, [](BitReader& in) { read_sign(in, magnitude(INT32_MIN)); }) ==
        ErrorKind::kDamaged);
}

TEST_CASE("a writer that is cleared keeps nothing of what it held") {
  BitWriter out;
  out.write(UINT64_MAX, 64);
  out.clear();
  out.write(1, 2);
  CHECK(out.take() == std::vector<uint8_t>{0x40});
}

TEST_CASE("UTF-8 numbers follow UTF-8") {
  CHECK(words(write_utf8, {65, 0x80, 8707}) ==
        "01000001 1100001010000000 111000101000100010000011");
  BitWriter out;
  write_utf8(out, kLargestUtf8);
  CHECK(out.take() == Bytes{0xFE, 0xBF, 0xBF, 0xBF, 0xBF, 0xBF, 0xBF});
  CHECK(failure_of([&] { write_utf8(out, kLargestUtf8 + 1); }) == ErrorKind::kUsage);
  for (const Bytes& malformed : {Bytes{0x80}, Bytes{0xFF}, Bytes{0xC2, 0x00}, Bytes{0xE2, 0x88}}) {
    CHECK(failure_reading(malformed, read_utf8) == ErrorKind::kDamaged);
  }
}

TEST_CASE("prefix codes are canonical") {
  const PrefixCode code(Lengths{3, 1, 0, 3, 2});
  const auto write = [&](BitWriter& out, uint32_t symbol) { code.write(out, symbol); };
  CHECK(words(write, {0, 1, 3, 4}) == "110 0 111 10");
  CHECK(failure_of([&] { words(write, {2}); }) == ErrorKind::kUsage);
  CHECK(failure_of([&] { words(write, {5}); }) == ErrorKind::kUsage);

  CHECK(kraft_sum(Lengths{1, 0, 3}) == 0.625);
  CHECK(failure_of([] { PrefixCode(Lengths{1, 1, kLongestWord}); }) == ErrorKind::kUsage);
  CHECK(failure_of([] { PrefixCode(Lengths{kLongestWord + 1}); }) == ErrorKind::kUsage);
  CHECK(failure_reading({0xFF}, [](BitReader& in) {
          PrefixCode(Lengths{1, 2}).read(in);
        }) == ErrorKind::kDamaged);
}

TEST_CASE("a word that starts another is found") {
  using Words = std::vector<CodeWord>;
  CHECK(is_prefix_free(Words{{0b10, 2}, {0b0, 1}, {0b110, 3}}));
  CHECK(is_prefix_free(Words{{0, 0}}));
  CHECK_FALSE(is_prefix_free(Words{{0b101, 3}, {0b0, 1}, {0b10, 2}}));
  CHECK_FALSE(is_prefix_free(Words{{0b1, 1}, {0b1, 1}}));
  CHECK_FALSE(is_prefix_free(Words{{0, 0}, {0b1, 1}}));
}

TEST_CASE("Huffman lengths follow the weights") {
  CHECK(huffman_lengths(Weights{8, 4, 2, 1, 1}) == Lengths{1, 2, 3, 4, 4});
  CHECK(huffman_lengths(Weights{8, 4, 2, 1, 1}, 3) == Lengths{1, 3, 3, 3, 3});
  CHECK(huffman_lengths(Weights{1, 1, 1}) == Lengths{1, 2, 2});
  CHECK(huffman_lengths(Weights{0, 7, 0}) == Lengths{0, 1, 0});
  CHECK(huffman_lengths(Weights{}).empty());
  CHECK(failure_of([] { huffman_lengths(Weights{1, 1, 1}, 1); }) == ErrorKind::kUsage);
  CHECK(failure_of([] { huffman_lengths(Weights{1, -1}); }) == ErrorKind::kUsage);
  CHECK(failure_of([] { huffman_lengths(Weights{1, NAN}); }) == ErrorKind::kUsage);
}

TEST_CASE("information is measured in bits") {
  CHECK(information_content(0.125) == 3);
  CHECK(std::isinf(information_content(0)));
  CHECK(failure_of([] { information_content(1.5); }) == ErrorKind::kUsage);
  CHECK(entropy(Weights{2, 1, 0, 1}) == 1.5);
  CHECK(entropy(Weights{0, 0}) == 0);
  CHECK(kl_divergence(Weights{1, 0}, Weights{1, 3}) == 2);
  CHECK(std::isinf(kl_divergence(Weights{1, 1}, Weights{1, 0})));
  CHECK(failure_of([] { kl_divergence(Weights{1}, Weights{1, 1}); }) == ErrorKind::kUsage);
}

}  // namespace
}  // namespace mochi::test
