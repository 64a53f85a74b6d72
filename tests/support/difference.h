#pragma once

#include <algorithm>
#include <iterator>
#include <string>

#include "support/catch.h"

namespace mochi::test {

/// Where two long ranges first differ, or "" if they are equal. `CHECK(difference(a, b) == "")`
/// shows that place, where `CHECK(a == b)` would print both in full.
template <class Actual, class Expected>
std::string difference(const Actual& actual, const Expected& expected) {
  const auto [found, wanted] = std::ranges::mismatch(actual, expected);
  if (found != std::end(actual) && wanted != std::end(expected)) {
    return "element " + std::to_string(found - std::begin(actual)) + " is " +
           Catch::Detail::stringify(*found) + ", not " + Catch::Detail::stringify(*wanted);
  }
  if (std::size(actual) == std::size(expected)) return "";
  return std::to_string(std::size(actual)) + " elements, not " +
         std::to_string(std::size(expected));
}

}  // namespace mochi::test
