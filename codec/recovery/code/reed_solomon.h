// A Reed-Solomon code in Cauchy form. Check number x is the sum over all rows of `weight(x, row)`
// times the row's symbol. Any n checks restore n rows that are known to be wrong, and any 2n find
// them.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "recovery/code/field.h"

namespace mochi::recovery {

/// Checks and rows each need a symbol of their own.
inline constexpr size_t kMostChecks = 256;
inline constexpr size_t kMostRows = (size_t{1} << 16) - kMostChecks;

Symbol weight(size_t check, size_t row);

/// A check as it was stored, minus the same check of the rows as they are now.
struct Syndrome {
  size_t check;
  Symbol value;
};

/// The fewest of `rows` rows whose change explains the syndromes, ascending. If more than half as
/// many have changed as there are syndromes, it gives nothing or, rarely, the wrong ones.
std::optional<std::vector<size_t>> locate_errors(std::span<const Syndrome> syndromes, size_t rows);

/// For as many checks as wrong rows: the error in `rows[i]` is the sum over j of `result[i][j]`
/// times the syndrome of `checks[j]`.
std::vector<std::vector<Symbol>> error_weights(std::span<const size_t> checks,
                                               std::span<const size_t> rows);

}  // namespace mochi::recovery
