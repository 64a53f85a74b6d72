// docs/format-adaptive.md: Header.
#pragma once

#include "reference/fields.h"

namespace mochi::reference {

inline constexpr size_t kLagBlockFrames = 1024;

struct LatticeHeader {
  size_t rows;
  uint32_t window;
  uint32_t weight_shift;
  uint32_t source;
  uint32_t taps;
};

struct Alphabet {
  int64_t size = 0;
  int64_t lowest = 0;
  Row listed;  ///< Empty for a range.

  int64_t value(int64_t rank) const { return listed.empty() ? lowest + rank : listed[rank]; }
};

struct GroupHeader {
  struct Channel {
    bool relative = false;
    Alphabet alphabet;
  };
  std::vector<Channel> channels;
  std::vector<size_t> lags;
};

struct AdaptiveHeader {
  uint32_t drift_shift = 0;
  std::vector<LatticeHeader> lattices;
  std::vector<GroupHeader> groups;
};

/// The stored method has these too.
Row read_value_set(Fields& in, int bits);

AdaptiveHeader read_adaptive_header(Fields& in, size_t channels, size_t frames, int bits);

}  // namespace mochi::reference
