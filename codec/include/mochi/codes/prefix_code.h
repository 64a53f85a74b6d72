// Prefix codes given by their lengths: one for each symbol, where 0 means that it has no word.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "mochi/codes/bit_reader.h"
#include "mochi/codes/bit_writer.h"
#include "mochi/export.h"

namespace mochi::codes {

inline constexpr int kLongestWord = 56;

/// The low `length` bits of `bits`, where `length` is 0 to 64.
struct CodeWord {
  uint64_t bits = 0;
  int length = 0;

  bool operator==(const CodeWord&) const = default;
};

/// Whether no word starts another one, or equals it.
MOCHI_API bool is_prefix_free(std::span<const CodeWord> words);

/// The sum of 2^-length. A prefix code with these lengths exists just if it is at most 1.
MOCHI_API double kraft_sum(std::span<const uint8_t> lengths);

/// The canonical code: words count upwards in order of length, and then of symbol.
class MOCHI_API PrefixCode {
 public:
  /// Throws kUsage if a length exceeds kLongestWord or they break Kraft's inequality.
  explicit PrefixCode(std::span<const uint8_t> lengths);

  /// One for each symbol.
  std::span<const CodeWord> words() const { return words_; }
  int length(size_t symbol) const { return symbol < words_.size() ? words_[symbol].length : 0; }

  void write(BitWriter& out, size_t symbol) const {
    if (length(symbol) == 0) throw Error(ErrorKind::kUsage, "a symbol has no code word");
    out.write(words_[symbol].bits, words_[symbol].length);
  }

  /// Throws kDamaged for bits that start no word, as some do if the Kraft sum is below 1.
  size_t read(BitReader& in) const {
    const uint64_t bits = in.peek() >> (64 - kLongestWord);
    int width = shortest_[bits >> (kLongestWord - kTableBits)];
    while (width <= kLongestWord && bits >= runs_[width].end) ++width;
    if (width > kLongestWord) throw Error(ErrorKind::kDamaged, "the bits are no code word");
    in.skip(width);
    const uint64_t rank = (bits - runs_[width - 1].end) >> (kLongestWord - width);
    return symbols_[runs_[width].first_symbol + rank];
  }

 private:
  static constexpr int kTableBits = 10;

  /// The words of one length. When all words are padded with zeros to kLongestWord bits, each run
  /// starts where the run of the next shorter length ends.
  struct Run {
    uint64_t end = 0;
    size_t first_symbol = 0;
  };

  std::vector<CodeWord> words_;
  std::vector<size_t> symbols_;  // In the order of their words.
  std::array<Run, kLongestWord + 1> runs_{};
  // For each value of the next kTableBits bits, the shortest word that they can start.
  std::array<uint8_t, 1 << kTableBits> shortest_{};
};

}  // namespace mochi::codes
