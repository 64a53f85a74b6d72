#include <fmt/core.h>

#include "analyze/named_code.h"
#include "mochi/codes/entropy.h"
#include "mochi/codes/prefix_code.h"
#include "system/console.h"
#include "system/files.h"
#include "verbs/verbs.h"

namespace mochi::cli {
namespace {

constexpr const char* kCodesHelp = R"(Codes:
  unary              As many ones as the value, then a zero
  truncated:COUNT    Truncated binary, for 0 to COUNT - 1
  bounded:MAX        For 0 to MAX, favouring the lowest
  golomb:DIVISOR     The quotient in unary, then the remainder in truncated binary
  rice:BITS          Golomb with the divisor 2^BITS
  utf8               The byte patterns of UTF-8, for up to 36 bits
  kraft LENGTH...    Every word of the prefix code that has these lengths
  huffman WEIGHT...  Every word of the best prefix code for these weights
As kraft:1,2,2 and huffman:5,3,1 the last two code the values 0, 1, 2 like any other.)";

std::string word_of(const NamedCode& code, uint64_t value) {
  // A unary part grows with its value, and nobody checks gigabytes by eye.
  constexpr uint64_t kLongestShown = uint64_t{1} << 20;
  if (code.length(value) > kLongestShown) {
    throw Error(ErrorKind::kUsage, fmt::format("the word for {} has {} bits, too many to print",
                                               value, code.length(value)));
  }
  codes::BitWriter out;
  code.write(out, value);
  codes::BitReader in(out.bytes());
  std::string word;
  while (word.size() < out.bits_written()) word += in.read(1) != 0 ? '1' : '0';
  return word;
}

std::string words_for(const NamedCode& code, Arguments values) {
  std::string lines;
  for (const std::string& value : values) {
    lines += word_of(code, parse_number(value, 0, code.largest, "a value")) + '\n';
  }
  return lines;
}

std::string values_in(const NamedCode& code, Arguments words) {
  std::string digits;
  for (const std::string& word : words) digits += word;
  std::erase_if(digits, [](char c) { return c == ' ' || c == '\n'; });
  if (digits.find_first_not_of("01") != std::string::npos) {
    throw Error(ErrorKind::kUsage, "--decode takes only the digits 0 and 1");
  }
  if (code.length(0) == 0) {
    throw Error(ErrorKind::kUsage, "this code has one value and no bits, so none can be decoded");
  }

  // The padding goes first, so that the reader's end is the end of the digits.
  const auto padding = static_cast<int>(-digits.size() % 8);
  codes::BitWriter bits;
  bits.write(0, padding);
  for (const char digit : digits) bits.write(digit == '1' ? 1 : 0, 1);
  codes::BitReader in(bits.bytes());
  in.skip(padding);

  std::string lines;
  while (in.bits_left() > 0) {
    const uint64_t start = in.bits_read() - padding;
    try {
      lines += fmt::format("{}\n", code.read(in));
    } catch (const Error& error) {
      throw Error(error.kind(), fmt::format("in the word from bit {}: {}", start, error.what()));
    }
  }
  return lines;
}

std::string every_word(const NamedCode& code) {
  std::string lines;
  for (uint64_t value = 0; value <= code.largest; ++value) lines += word_of(code, value) + '\n';
  return lines;
}

std::string figures_of(const NamedCode& code, std::span<const double> weights) {
  double total = 0;
  for (const double weight : weights) total += weight;
  std::vector<uint8_t> lengths;
  double mean = 0;
  for (const double weight : weights) {
    lengths.push_back(static_cast<uint8_t>(code.length(lengths.size())));
    mean += weight / total * lengths.back();
  }
  return fmt::format("entropy {:.4f} bits, mean length {:.4f} bits, Kraft sum {:g}",
                     codes::entropy(weights), mean, codes::kraft_sum(lengths));
}

}  // namespace

int code_verb(Arguments arguments) {
  std::vector<std::string> operands;
  bool decode = false;
  bool quiet = false;
  CommandLine line("code", "Prints the code word for each value, one a line.");
  line.operands("NAME", operands, "A code, such as rice:2, and then the values");
  line.flag("--decode", decode, "Take bits, and print their values");
  line.flag("-q,--quiet", quiet, "Leave out the figures of a Huffman code");
  line.footer(kCodesHelp);
  if (!line.parse(arguments)) return 0;
  if (operands.size() < 2) {
    throw Error(ErrorKind::kUsage, "name a code and some values, as in 'mochi code rice:2 9 0'");
  }

  const std::string& name = operands[0];
  const Arguments values = Arguments(operands).subspan(1);
  if (name == "kraft" && !decode) {
    print(every_word(kraft_code(values)));
  } else if (name == "huffman" && !decode) {
    const std::vector<double> weights = parse_weights(values);
    const NamedCode code = huffman_code(weights);
    print(every_word(code));
    if (!quiet) Console(false).say(figures_of(code, weights));
  } else {
    const NamedCode code = code_named(name);
    print(decode ? values_in(code, values) : words_for(code, values));
  }
  return 0;
}

}  // namespace mochi::cli
