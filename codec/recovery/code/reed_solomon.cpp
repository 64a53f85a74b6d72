#include "recovery/code/reed_solomon.h"

#include <algorithm>
#include <utility>

namespace mochi::recovery {
namespace {

using Vector = std::vector<Symbol>;

Symbol point_of_row(size_t row) { return static_cast<Symbol>(kMostChecks + row); }

void add_multiple(Vector& to, Symbol factor, const Vector& vector) {
  for (size_t i = 0; i < vector.size(); ++i) to[i] ^= product(factor, vector[i]);
}

/// Gaussian elimination, a vector at a time.
class Basis {
 public:
  /// If `vector` is a combination of those before it, gives their factors, and then 1 for itself.
  /// Otherwise it joins them.
  std::optional<Vector> express_or_add(Vector vector) {
    Vector factors(members_.size() + 1);
    factors.back() = 1;
    for (const Member& member : members_) {
      const Symbol share = product(vector[member.pivot], inverse(member.reduced[member.pivot]));
      add_multiple(vector, share, member.reduced);
      add_multiple(factors, share, member.factors);
    }
    const auto pivot = std::ranges::find_if(vector, [](Symbol symbol) { return symbol != 0; });
    if (pivot == vector.end()) return factors;
    members_.push_back(
        {static_cast<size_t>(pivot - vector.begin()), std::move(vector), std::move(factors)});
    return std::nullopt;
  }

 private:
  struct Member {
    size_t pivot;
    Vector reduced;  // Is 0 at the pivots before it.
    Vector factors;  // Of the vectors that were given, which add up to `reduced`.
  };

  std::vector<Member> members_;
};

/// Welch and Berlekamp's method. As a function of the check x, the syndrome of n errors is N(x) /
/// L(x), where L has their rows' points as its roots and N is of a degree below n. So among the
/// vectors s, 1, s x, x, s x^2 and so on, s x^n is the first that depends on those before it.
/// Gives the coefficients of L, the highest first.
std::optional<Vector> error_locator(std::span<const Syndrome> syndromes) {
  Basis basis;
  Vector powers(syndromes.size(), 1);
  Vector scaled(syndromes.size());
  while (true) {
    for (size_t i = 0; i < scaled.size(); ++i) scaled[i] = product(syndromes[i].value, powers[i]);
    if (const std::optional<Vector> factors = basis.express_or_add(scaled)) {
      Vector locator;
      for (size_t i = 0; i < factors->size(); i += 2) locator.push_back(factors->rbegin()[i]);
      return locator;
    }
    if (basis.express_or_add(powers)) return std::nullopt;
    for (size_t i = 0; i < powers.size(); ++i) {
      powers[i] = product(powers[i], static_cast<Symbol>(syndromes[i].check));
    }
  }
}

Vector weights_of_row(std::span<const size_t> checks, size_t row) {
  Vector weights;
  for (const size_t check : checks) weights.push_back(weight(check, row));
  return weights;
}

}  // namespace

Symbol weight(size_t check, size_t row) {
  return inverse(static_cast<Symbol>(check) ^ point_of_row(row));
}

std::optional<std::vector<size_t>> locate_errors(std::span<const Syndrome> syndromes, size_t rows) {
  const std::optional<Vector> locator = error_locator(syndromes);
  if (!locator) return std::nullopt;
  const size_t degree = locator->size() - 1;
  std::vector<size_t> roots;
  for (size_t row = 0; row < rows && roots.size() < degree; ++row) {
    Symbol value = 0;
    for (const Symbol coefficient : *locator) {
      value = product(value, point_of_row(row)) ^ coefficient;
    }
    if (value == 0) roots.push_back(row);
  }
  if (roots.size() < degree) return std::nullopt;
  return roots;
}

std::vector<Vector> error_weights(std::span<const size_t> checks, std::span<const size_t> rows) {
  // Every square Cauchy matrix has an inverse, so these vectors span all the others.
  Basis basis;
  for (const size_t row : rows) basis.express_or_add(weights_of_row(checks, row));
  std::vector<Vector> weights(rows.size(), Vector(checks.size()));
  for (size_t j = 0; j < checks.size(); ++j) {
    Vector unit(checks.size());
    unit[j] = 1;
    const Vector errors = basis.express_or_add(std::move(unit)).value_or(Vector(rows.size()));
    for (size_t i = 0; i < rows.size(); ++i) weights[i][j] = errors[i];
  }
  return weights;
}

}  // namespace mochi::recovery
