#pragma once

#include <cstdio>
#include <cstdlib>

#include "mochi/error.h"

namespace mochi::test {

/// For fuzzers. Bytes can be damaged or unsupported, but an error that blames the caller or the
/// system for them is a fault in the reader.
inline void require_bad_input(const Error& error) {
  if (error.kind() == ErrorKind::kDamaged || error.kind() == ErrorKind::kUnsupported) return;
  std::fprintf(stderr, "the wrong kind of error: %s\n", error.what());
  std::abort();
}

}  // namespace mochi::test
