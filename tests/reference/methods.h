// The methods, which decode a payload into rows.
#pragma once

#include "reference/fields.h"

namespace mochi::reference {

/// An adaptive payload goes on after its last sample.
struct Surplus : Invalid {
  explicit Surplus(size_t count) : Invalid("bytes follow the range code"), bytes(count) {}

  size_t bytes;
};

std::vector<Row> decode_stored(OctetView payload, size_t row_count, size_t frames, int row_bits);
std::vector<Row> decode_adaptive(OctetView payload, size_t channels, size_t frames, int bits);

}  // namespace mochi::reference
