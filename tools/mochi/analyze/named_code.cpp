#include "analyze/named_code.h"

#include <fmt/core.h>

#include <cstdlib>

#include "mochi/codes/bounded.h"
#include "mochi/codes/golomb.h"
#include "mochi/codes/huffman.h"
#include "mochi/codes/rice.h"
#include "mochi/codes/utf8.h"
#include "report/words.h"

namespace mochi::cli {
namespace {

using codes::BitReader;
using codes::BitWriter;

/// Textbooks repeat ones, though FLAC repeats zeros.
constexpr codes::Polarity kTextbook = codes::Polarity::kOnes;

/// The unary and Rice codes are special cases of the Golomb code.
NamedCode golomb_code(uint32_t divisor) {
  return {UINT32_MAX, [=](uint32_t value) { return codes::golomb_length(value, divisor); },
          [=](BitWriter& out, uint32_t value) { write_golomb(out, value, divisor, kTextbook); },
          [=](BitReader& in) { return read_golomb(in, divisor, kTextbook); }};
}

NamedCode truncated_code(uint32_t count) {
  return {count - 1, [=](uint32_t value) { return codes::truncated_length(value, count); },
          [=](BitWriter& out, uint32_t value) { write_truncated(out, value, count); },
          [=](BitReader& in) { return read_truncated(in, count); }};
}

NamedCode bounded_code(uint32_t max) {
  return {max, [=](uint32_t value) { return codes::bounded_length(value, max); },
          [=](BitWriter& out, uint32_t value) { write_bounded(out, value, max); },
          [=](BitReader& in) { return read_bounded(in, max); }};
}

NamedCode canonical_code(std::span<const uint8_t> lengths) {
  const codes::PrefixCode code(lengths);
  return {lengths.size() - 1, [=](size_t symbol) { return code.length(symbol); },
          [=](BitWriter& out, size_t symbol) { code.write(out, symbol); },
          [=](BitReader& in) { return code.read(in); }};
}

}  // namespace

NamedCode code_named(const std::string& name) {
  const auto [family, parameter] = cut_at(name, ':');
  const auto number = [text = parameter](uint32_t lowest, uint32_t highest, const char* what) {
    return static_cast<uint32_t>(parse_number(text, lowest, highest, what));
  };
  if (name == "unary") return golomb_code(1);
  if (name == "utf8") {
    return {codes::kLargestUtf8, codes::utf8_length, codes::write_utf8, codes::read_utf8};
  }
  if (family == "rice") return golomb_code(1u << number(0, 31, "BITS in rice:BITS"));
  if (family == "golomb") return golomb_code(number(1, UINT32_MAX, "DIVISOR in golomb:DIVISOR"));
  if (family == "bounded") return bounded_code(number(0, UINT32_MAX, "MAX in bounded:MAX"));
  if (family == "truncated") {
    return truncated_code(number(1, UINT32_MAX, "COUNT in truncated:COUNT"));
  }
  if (family != "kraft" && family != "huffman") {
    throw Error(ErrorKind::kUsage, "'" + name + "' is not a code; see 'mochi code --help'");
  }
  if (parameter.empty()) {
    throw Error(ErrorKind::kUsage, "describe the code in its name, as in " + family + ":1,2,2");
  }
  const std::vector<std::string> list = split_at(parameter, ',');
  return family == "kraft" ? kraft_code(list) : huffman_code(parse_weights(list));
}

NamedCode kraft_code(Arguments lengths) {
  std::vector<uint8_t> widths;
  for (const std::string& length : lengths) {
    widths.push_back(parse_number(length, 1, codes::kLongestWord, "a length"));
  }
  if (const double sum = codes::kraft_sum(widths); sum > 1) {
    throw Error(ErrorKind::kUsage,
                fmt::format("no prefix code has these lengths: Kraft's inequality allows a sum of "
                            "2^-length up to 1, and theirs is {}",
                            sum));
  }
  return canonical_code(widths);
}

NamedCode huffman_code(std::span<const double> weights) {
  return canonical_code(codes::huffman_lengths(weights));
}

std::vector<double> parse_weights(Arguments weights) {
  std::vector<double> numbers;
  for (const std::string& weight : weights) {
    char* end = nullptr;
    numbers.push_back(std::strtod(weight.c_str(), &end));
    // The upper bound keeps any sum of weights finite.
    if (*end != '\0' || !(numbers.back() > 0 && numbers.back() <= 1e100)) {
      throw Error(ErrorKind::kUsage, "a weight must be a number above 0, not '" + weight + "'");
    }
  }
  return numbers;
}

}  // namespace mochi::cli
