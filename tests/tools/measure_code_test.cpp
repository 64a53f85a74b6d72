#include <algorithm>

#include "support/catch.h"
#include "support/program.h"

namespace mochi::test {
namespace {

std::string one_a_line(std::string words) {
  std::replace(words.begin(), words.end(), ' ', '\n');
  return words + '\n';
}

TEST_CASE("code prints the textbook's words, and reads them back", "[measure]") {
  struct Example {
    std::string code;
    std::string values;
    std::string words;
  };
  const Sandbox box;
  for (const Example& example : {
           Example{"unary", "0 1 3", "0 10 1110"},
           Example{"truncated:5", "0 2 3 4", "00 10 110 111"},
           Example{"bounded:6", "0 1 2 3 6", "00 010 011 100 111"},
           Example{"golomb:3", "0 1 2 3 7", "00 010 011 100 11010"},
           Example{"rice:2", "9 0", "11001 000"},
           Example{"rice:31", "4294967295", "10" + std::string(31, '1')},
           Example{"utf8", "36 162", "00100100 1100001010100010"},
           Example{"kraft:2,1,2", "0 1 2", "10 0 11"},
           Example{"huffman:1,1,5", "2 0", "0 10"},
       }) {
    CAPTURE(example.code);
    CHECK(box.ok("mochi code " + example.code + " " + example.values).out ==
          one_a_line(example.words));
    std::string joined = example.words;
    std::erase(joined, ' ');
    for (const std::string& bits : {example.words, joined}) {
      CHECK(box.ok("mochi code --decode " + example.code + " " + bits).out ==
            one_a_line(example.values));
    }
  }
}

TEST_CASE("code builds prefix codes from lengths and from weights", "[measure]") {
  const Sandbox box;
  CHECK(box.ok("mochi code kraft 3 1 3").out == one_a_line("100 0 101"));
  const Result huffman = box.ok("mochi code huffman 0.5 0.25 0.25");
  CHECK(huffman.out == one_a_line("0 10 11"));
  CHECK(huffman.err == "entropy 1.5000 bits, mean length 1.5000 bits, Kraft sum 1\n");
  CHECK(box.ok("mochi code -q huffman 1 1").err.empty());
}

TEST_CASE("code explains what it cannot do", "[measure]") {
  struct Mistake {
    std::string arguments;
    int status;
    std::string message;
  };
  const Sandbox box;
  for (const Mistake& mistake : {
           Mistake{"truncated:5 1 5", 2, "from 0 to 4"},
           Mistake{"rice:32 1", 2, "from 0 to 31"},
           Mistake{"golomb:0 1", 2, "DIVISOR"},
           Mistake{"rice 1", 2, "rice:BITS"},
           Mistake{"unary -1", 2, "not '-1'"},
           Mistake{"unary 4000000000", 2, "too many to print"},
           Mistake{"utf8 68719476736", 2, "68719476735"},
           Mistake{"kraft 1 1 2", 2, "Kraft's inequality"},
           Mistake{"huffman 1 nan", 2, "weight"},
           Mistake{"morse 1", 2, "not a code"},
           Mistake{"unary", 2, "values"},
           Mistake{"--decode kraft 1 1", 2, "kraft:1,2,2"},
           Mistake{"--decode unary 012", 2, "0 and 1"},
           Mistake{"--decode truncated:1 0", 2, "no bits"},
           Mistake{"--decode rice:2 000 110", 1, "from bit 3"},
           Mistake{"--decode kraft:1,2 11", 1, "no code word"},
       }) {
    const Result result = box.run("mochi code " + mistake.arguments);
    CAPTURE(mistake.arguments, result.err);
    CHECK(result.status == mistake.status);
    CHECK(result.says(mistake.message));
    CHECK(result.out.empty());
  }
}

}  // namespace
}  // namespace mochi::test
