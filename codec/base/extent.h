#pragma once

#include <cstdint>

namespace mochi {

/// A run of bytes in a file.
struct Extent {
  uint64_t offset = 0;
  uint64_t size = 0;

  /// Empty if `end` comes first.
  static constexpr Extent between(uint64_t offset, uint64_t end) {
    return {offset, end > offset ? end - offset : 0};
  }
  constexpr uint64_t end() const { return offset + size; }
  constexpr bool contains(uint64_t byte) const { return byte >= offset && byte < end(); }
  bool operator==(const Extent&) const = default;
};

}  // namespace mochi
