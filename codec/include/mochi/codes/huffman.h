#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "mochi/codes/prefix_code.h"
#include "mochi/export.h"

namespace mochi::codes {

/// The lengths, for PrefixCode, of the code with the least mean length among those with no word
/// longer than `limit`. A symbol of weight 0 gets no word, and a lone symbol gets one bit.
///
/// Throws kUsage if a weight is negative or not finite, or if `limit` is outside 1 to kLongestWord
/// or leaves too few words.
MOCHI_API std::vector<uint8_t> huffman_lengths(std::span<const double> weights,
                                               int limit = kLongestWord);

}  // namespace mochi::codes
