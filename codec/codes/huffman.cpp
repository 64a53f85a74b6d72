#include "mochi/codes/huffman.h"

#include <algorithm>
#include <string>

#include "codes/weights.h"

namespace mochi::codes {
namespace {

/// Huffman's algorithm, for two or more ascending weights. Joined nodes also arise in ascending
/// order, so two queues stand in for a heap.
std::vector<int> tree_depths(std::vector<double> weights) {
  const size_t leaves = weights.size();
  std::vector<size_t> parents(2 * leaves - 1);
  size_t next_leaf = 0;
  size_t next_joined = leaves;
  const auto take_lightest = [&] {
    const bool leaf = next_leaf < leaves &&
                      (next_joined == weights.size() || weights[next_leaf] <= weights[next_joined]);
    const size_t node = leaf ? next_leaf++ : next_joined++;
    parents[node] = weights.size();
    return weights[node];
  };
  while (weights.size() < parents.size()) {
    const double lightest = take_lightest();
    weights.push_back(lightest + take_lightest());
  }

  std::vector<int> depths(parents.size());
  for (size_t node = parents.size() - 1; node-- > 0;) depths[node] = depths[parents[node]] + 1;
  depths.resize(leaves);
  return depths;
}

/// Larmore and Hirschberg's package-merge, for ascending weights. Each level lists the leaves and
/// the pairs of the level below by weight; a leaf's depth is the number of levels that spend it.
std::vector<int> limited_depths(const std::vector<double>& weights, int limit) {
  std::vector<std::vector<bool>> is_leaf(limit);
  std::vector<double> below;
  for (std::vector<bool>& level : is_leaf) {
    std::vector<double> merged;
    for (size_t leaf = 0, pair = 0; leaf < weights.size() || pair + 1 < below.size();) {
      level.push_back(pair + 1 >= below.size() ||
                      (leaf < weights.size() && weights[leaf] <= below[pair] + below[pair + 1]));
      merged.push_back(level.back() ? weights[leaf] : below[pair] + below[pair + 1]);
      level.back() ? leaf += 1 : pair += 2;
    }
    below = std::move(merged);
  }

  std::vector<int> depths(weights.size());
  auto spent = static_cast<std::ptrdiff_t>(2 * weights.size() - 2);
  for (; !is_leaf.empty(); is_leaf.pop_back()) {
    const std::ptrdiff_t leaves =
        std::count(is_leaf.back().begin(), is_leaf.back().begin() + spent, true);
    std::for_each_n(depths.begin(), leaves, [](int& depth) { ++depth; });
    spent = 2 * (spent - leaves);
  }
  return depths;
}

}  // namespace

std::vector<uint8_t> huffman_lengths(std::span<const double> weights, int limit) {
  const double total = checked_total(weights);
  std::vector<size_t>
      symbols;  // Lightest first; among equals the last, which gets the longer word.
  for (size_t symbol = weights.size(); symbol-- > 0;) {
    if (weights[symbol] > 0) symbols.push_back(symbol);
  }
  if (limit < 1 || limit > kLongestWord || symbols.size() > uint64_t{1} << limit) {
    throw Error(ErrorKind::kUsage, "cannot limit the words of " + std::to_string(symbols.size()) +
                                       " symbols to " + std::to_string(limit) + " bits");
  }
  std::stable_sort(symbols.begin(), symbols.end(),
                   [&](size_t a, size_t b) { return weights[a] < weights[b]; });

  std::vector<int> depths(symbols.size(), 1);
  if (symbols.size() > 2) {
    // Scaled by a power of two, which is exact, so that no package's weight overflows.
    std::vector<double> ascending(symbols.size());
    std::transform(symbols.begin(), symbols.end(), ascending.begin(),
                   [&](size_t symbol) { return std::ldexp(weights[symbol], -std::ilogb(total)); });
    depths = tree_depths(ascending);
    if (*std::max_element(depths.begin(), depths.end()) > limit) {
      depths = limited_depths(ascending, limit);
    }
  }

  std::vector<uint8_t> lengths(weights.size());
  for (size_t i = 0; i < symbols.size(); ++i) lengths[symbols[i]] = static_cast<uint8_t>(depths[i]);
  return lengths;
}

}  // namespace mochi::codes
