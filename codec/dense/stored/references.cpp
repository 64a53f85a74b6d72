#include "dense/stored/references.h"

#include <algorithm>
#include <functional>
#include <utility>

namespace mochi::dense {
namespace {

/// Related channels are neighbours as a rule, and the search must not grow with their number.
constexpr size_t kRowsSearched = 16;
constexpr size_t kFramesCompared = 4096;

/// How much of the slope of `row` that of `other` explains. Slopes resemble residuals more than
/// samples do, where the bass drowns all else.
double explained_energy(std::span<const int32_t> row, std::span<const int32_t> other) {
  double product = 0;
  double energy = 1;
  for (size_t i = 1; i < row.size(); i += row.size() / kFramesCompared + 1) {
    const double slope = static_cast<double>(other[i]) - other[i - 1];
    product += slope * (static_cast<double>(row[i]) - row[i - 1]);
    energy += slope * slope;
  }
  return product * product / energy;
}

}  // namespace

std::vector<size_t> choose_references(const Planes& planes, size_t row, size_t count) {
  std::vector<std::pair<double, size_t>> ranked;
  for (size_t other = row - std::min(row, kRowsSearched); other < row; ++other) {
    ranked.emplace_back(row > count ? explained_energy(planes[row], planes[other]) : 0, other);
  }
  std::sort(ranked.begin(), ranked.end(), std::greater());
  std::vector<size_t> references(std::min(count, ranked.size()));
  for (size_t i = 0; i < references.size(); ++i) references[i] = ranked[i].second;
  return references;
}

}  // namespace mochi::dense
