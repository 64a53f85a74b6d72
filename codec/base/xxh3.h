#pragma once

#include <xxhash.h>

#include <cstdint>

#include "base/bytes.h"

namespace mochi {

/// The 64-bit XXH3 of bytes that come in pieces.
class Xxh3 {
 public:
  Xxh3() { XXH3_64bits_reset(&state_); }

  void add(ByteView bytes) { XXH3_64bits_update(&state_, bytes.data(), bytes.size()); }
  uint64_t value() const { return XXH3_64bits_digest(&state_); }

 private:
  XXH3_state_t state_{};
};

}  // namespace mochi
