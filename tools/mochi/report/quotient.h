#pragma once

#include <cstdint>

namespace mochi::cli {

/// For figures in reports, where an empty file should show as 0 and not as NaN.
inline double quotient(uint64_t part, uint64_t whole) {
  return whole == 0 ? 0 : static_cast<double>(part) / static_cast<double>(whole);
}

}  // namespace mochi::cli
