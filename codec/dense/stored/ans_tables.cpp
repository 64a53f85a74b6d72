#include "dense/stored/ans_tables.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <vector>

namespace mochi::dense {
namespace {

using kernels::AnsModel;
using kernels::AnsTable;
using kernels::kAnsContexts;
using kernels::kAnsStates;
using kernels::kAnsTables;
using kernels::kMaxAnsSymbols;
using kernels::kWholeAnsTables;
using kernels::raw_bits_of_context;
using kernels::table_of_context;

/// Contexts for means below 1, which are geometric under every shape.
constexpr size_t kQuietTables = 28;

/// Student's density is (1 + x^2 / width^2)^-power. `width` is in sixteenths of the mean magnitude.
struct StudentShape {
  int power;
  uint64_t width;
};
constexpr std::array<StudentShape, kResidualShapes> kStudentShapes = {{
    {},  // Shape 0 is geometric.
    {.power = 3, .width = 38},
    {.power = 6, .width = 62},
    {.power = 16, .width = 109},
}};

/// In proportion to the probabilities of the symbols, and of many beyond the escape.
std::vector<uint64_t> symbol_weights(size_t shape, size_t table) {
  constexpr uint64_t kUnit = 1024;  // Of `mean` and `place`, both as folded values.
  constexpr uint64_t kPeak = 1 << 24;
  const bool whole = table < kWholeAnsTables;
  // The middle of the quarter octave that the context stands for: 9/8, 11/8, 13/8 or 15/8.
  const uint64_t sum = (9 + 2 * (table % 4)) << (std::min(table, kWholeAnsTables - 1) / 4);
  // Folding (zigzag) takes 1 off negative values, which the mean of whole values has to get back.
  const uint64_t mean = sum - 8 + (whole && table >= kQuietTables ? 3 * kUnit / 8 : 0);

  std::vector<uint64_t> weights(2 * kMaxAnsSymbols, kPeak);
  for (size_t symbol = 1; symbol < weights.size(); ++symbol) {
    uint64_t& weight = weights[symbol];
    if (shape == 0 || table < kQuietTables) {
      const bool same_magnitude = whole && symbol % 2 == 0;
      const uint64_t step = table < kQuietTables ? 3 * kUnit : whole ? 2 * kUnit : kUnit;
      const uint64_t pivot = table < kQuietTables ? mean : mean - step / 2;
      weight = same_magnitude ? weights[symbol - 1] : weights[symbol - 1] * pivot / (pivot + step);
    } else {
      const uint64_t place = whole ? (symbol + symbol % 2) * kUnit : symbol * kUnit + kUnit / 2;
      const uint64_t width = mean * kStudentShapes[shape].width / 16;
      for (int i = 0; i < kStudentShapes[shape].power; ++i) {
        weight = weight * width * width / (width * width + place * place);
      }
    }
  }
  return weights;
}

/// How many states each symbol gets. The last symbol is the escape.
std::vector<uint32_t> state_counts(size_t shape, size_t table) {
  const std::vector<uint64_t> weights = symbol_weights(shape, table);
  const uint64_t total = std::accumulate(weights.begin(), weights.end(), uint64_t{0});
  std::vector<uint32_t> counts;
  uint64_t weight_so_far = 0;
  uint32_t states_so_far = 0;
  for (size_t symbol = 0; symbol + 1 < kMaxAnsSymbols; ++symbol) {
    weight_so_far += weights[symbol];
    const auto states = static_cast<uint32_t>((weight_so_far * kAnsStates + total / 2) / total);
    if (states == states_so_far || states == kAnsStates) break;
    counts.push_back(states - states_so_far);
    states_so_far = states;
  }
  counts.push_back(kAnsStates - states_so_far);
  return counts;
}

/// The symbol of each state. Each symbol's states lie as evenly as the others allow.
std::array<uint8_t, kAnsStates> spread_symbols(const std::vector<uint32_t>& counts) {
  const auto for_each_place = [&](auto visit) {
    for (size_t symbol = 0; symbol < counts.size(); ++symbol) {
      for (uint32_t i = 0; i < counts[symbol]; ++i) {
        visit((2 * i + 1) * (kAnsStates / 2) / counts[symbol], static_cast<uint8_t>(symbol));
      }
    }
  };
  std::array<uint16_t, kAnsStates + 1> starts{};
  for_each_place([&](uint32_t place, uint8_t /*symbol*/) { ++starts[place + 1]; });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::array<uint8_t, kAnsStates> symbols{};
  for_each_place([&](uint32_t place, uint8_t symbol) { symbols[starts[place]++] = symbol; });
  return symbols;
}

void fill_table(std::vector<uint32_t> counts, AnsTable& table) {
  const auto bits_to_refill = [](uint32_t rest) {
    return kernels::kAnsStateBits + 1 - static_cast<uint32_t>(std::bit_width(rest));
  };
  table.escape = static_cast<uint32_t>(counts.size()) - 1;
  uint32_t first = 0;
  for (size_t symbol = 0; symbol < counts.size(); first += counts[symbol++]) {
    const uint32_t most = bits_to_refill(counts[symbol]);
    table.symbols[symbol] = {(most << 16) - (counts[symbol] << most),
                             static_cast<int32_t>(first - counts[symbol])};
  }
  table.symbols[table.escape].width_bias += AnsTable::kEscapeMark << 16;
  std::fill(table.symbols.begin() + table.escape + 1, table.symbols.end(),
            table.symbols[table.escape]);
  const std::array<uint8_t, kAnsStates> symbols = spread_symbols(counts);
  for (uint32_t state = 0; state < kAnsStates; ++state) {
    const uint8_t symbol = symbols[state];
    const uint32_t rest = counts[symbol]++;
    const uint32_t width = bits_to_refill(rest);
    const uint32_t mark = symbol == table.escape ? AnsTable::kEscapeMark : 0;
    table.slots[state] = {static_cast<uint16_t>((rest << width) - kAnsStates),
                          static_cast<uint8_t>(width + mark), symbol};
    table.states[table.symbols[symbol].first + rest] = static_cast<uint16_t>(kAnsStates + state);
  }
}

struct ShapeTables {
  explicit ShapeTables(size_t shape) {
    for (size_t table = 0; table < kAnsTables; ++table) {
      fill_table(state_counts(shape, table), model.tables[table]);
    }
    for (size_t context = 0; context < kAnsContexts; ++context) {
      model.table_of[context] = &model.tables[table_of_context(context)];
      model.raw_bits_of[context] = static_cast<uint8_t>(raw_bits_of_context(context));
    }
  }

  AnsModel model;
};

template <size_t kShape>
const AnsModel& model_of_shape() {
  static const ShapeTables tables(kShape);
  return tables.model;
}

struct CostTables {
  CostTables() {
    for (size_t table = 0; table < kAnsTables; ++table) {
      for (size_t shape = 0; shape < kResidualShapes; ++shape) fill(table, shape);
    }
    for (size_t context = 0; context < kAnsContexts; ++context) {
      contexts[context] = {&tables[table_of_context(context)], raw_bits_of_context(context)};
    }
  }

  void fill(size_t table, size_t shape) {
    const std::vector<uint32_t> counts = state_counts(shape, table);
    const size_t escape = counts.size() - 1;
    for (size_t symbol = 0; symbol < kMaxAnsSymbols; ++symbol) {
      float bits = kernels::kAnsStateBits - std::log2(float(counts[std::min(symbol, escape)]));
      if (symbol >= escape) {
        const size_t raised = symbol - escape + (1 << kernels::kAnsEscapeOrder);
        bits += static_cast<float>(2 * std::bit_width(raised) - 1 - kernels::kAnsEscapeOrder);
      }
      tables[table][symbol][shape] = static_cast<uint16_t>(std::lround(256 * bits));
    }
  }

  std::array<std::array<SymbolCosts::ByShape, kMaxAnsSymbols>, kAnsTables> tables;
  std::array<SymbolCosts, kAnsContexts> contexts;
};

}  // namespace

const AnsModel& ans_model(size_t shape) {
  constexpr std::array kModels = {model_of_shape<0>, model_of_shape<1>, model_of_shape<2>,
                                  model_of_shape<3>};
  return kModels[shape]();
}

const std::array<SymbolCosts, kAnsContexts>& symbol_costs() {
  static const CostTables costs;
  return costs.contexts;
}

}  // namespace mochi::dense
