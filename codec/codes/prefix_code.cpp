#include "mochi/codes/prefix_code.h"

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>

namespace mochi::codes {

bool is_prefix_free(std::span<const CodeWord> words) {
  // In dictionary order, a word that starts any other starts the next one.
  std::vector<std::pair<uint64_t, int>> sorted;
  for (const auto [bits, length] : words) {
    if (length < 0 || length > 64) throw Error(ErrorKind::kUsage, "a code word exceeds 64 bits");
    sorted.emplace_back(length == 0 ? 0 : bits << (64 - length), length);
  }
  std::sort(sorted.begin(), sorted.end());
  const auto starts = [](const auto& word, const auto& next) {
    return word.second == 0 || (word.first ^ next.first) >> (64 - word.second) == 0;
  };
  return std::adjacent_find(sorted.begin(), sorted.end(), starts) == sorted.end();
}

double kraft_sum(std::span<const uint8_t> lengths) {
  double sum = 0;
  for (const uint8_t length : lengths) sum += length == 0 ? 0 : std::ldexp(1.0, -length);
  return sum;
}

PrefixCode::PrefixCode(std::span<const uint8_t> lengths) : words_(lengths.size()) {
  std::array<size_t, kLongestWord + 1> counts{};
  for (const uint8_t width : lengths) {
    if (width > kLongestWord) {
      throw Error(ErrorKind::kUsage,
                  "a code word exceeds " + std::to_string(kLongestWord) + " bits");
    }
    ++counts[width];
  }

  size_t used = 0;
  for (int width = 1; width <= kLongestWord; ++width) {
    const uint64_t start = runs_[width - 1].end;
    if (counts[width] > ((uint64_t{1} << kLongestWord) - start) >> (kLongestWord - width)) {
      throw Error(ErrorKind::kUsage,
                  "the lengths break Kraft's inequality: no prefix code has them");
    }
    runs_[width] = {start + (uint64_t{counts[width]} << (kLongestWord - width)), used};
    used += std::exchange(counts[width], 0);
  }

  symbols_.resize(used);
  for (size_t symbol = 0; symbol < lengths.size(); ++symbol) {
    const int width = lengths[symbol];
    if (width == 0) continue;
    const size_t rank = counts[width]++;
    words_[symbol] = {(runs_[width - 1].end >> (kLongestWord - width)) + rank, width};
    symbols_[runs_[width].first_symbol + rank] = symbol;
  }

  uint8_t width = 1;
  for (uint64_t head = 0; head < shortest_.size(); ++head) {
    while (width < kLongestWord && head << (kLongestWord - kTableBits) >= runs_[width].end) ++width;
    shortest_[head] = width;
  }
}

}  // namespace mochi::codes
