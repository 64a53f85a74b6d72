#include "recovery/code/reed_solomon.h"

#include <map>
#include <random>

#include "recovery/code/layout.h"
#include "support/catch.h"

namespace mochi::test {
namespace {

using namespace recovery;

TEST_CASE("any 2n checks find n wrong rows, and any n restore them") {
  std::mt19937 dice(1);
  for (size_t round = 0; round < 60; ++round) {
    const size_t most = round % 12 + 1;
    std::map<size_t, Symbol> errors;
    while (errors.size() < (round < 24 ? most : dice() % most)) {
      errors[dice() % 3000] = static_cast<Symbol>(dice() % 0xFFFF + 1);
    }
    std::vector<Syndrome> syndromes;
    for (size_t check = dice() % 9; syndromes.size() < 2 * most; check += dice() % 9 + 1) {
      Symbol value = 0;
      for (const auto& [row, error] : errors) value ^= product(weight(check, row), error);
      syndromes.push_back({check, value});
    }
    const std::vector<size_t> rows = locate_errors(syndromes, 3000).value();
    REQUIRE(rows.size() == errors.size());
    std::vector<size_t> checks;
    for (size_t j = 0; j < rows.size(); ++j) checks.push_back(syndromes[j].check);
    const auto weights = error_weights(checks, rows);
    for (size_t i = 0; i < rows.size(); ++i) {
      Symbol error = 0;
      for (size_t j = 0; j < rows.size(); ++j) error ^= product(weights[i][j], syndromes[j].value);
      CHECK(error == errors.at(rows[i]));
    }
  }
}

TEST_CASE("at every size the layout keeps its budget and outlasts a burst of half of it") {
  for (const int percent : {1, 2, 10, 100}) {
    for (uint64_t size = 1; size < uint64_t{1} << 39; size += size / 7 + 1) {
      CAPTURE(percent, size);
      const Layout layout = Layout::plan(0, size, percent, uint64_t{240} << 20);
      REQUIRE(layout.all_packet_bytes() <= std::max<uint64_t>(size * percent / 100, 7500));
      // It may run from the packets into the shards, and touch a partial one at each end.
      const uint64_t touched = layout.all_packet_bytes() / 2 / layout.shard_bytes + 2;
      REQUIRE((touched + layout.columns - 1) / layout.columns + 1 <= layout.parity_rows);
    }
  }
}

}  // namespace
}  // namespace mochi::test
