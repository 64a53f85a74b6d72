// What the parts of a chunk share in reading and writing their bit fields.
#pragma once

#include <bit>
#include <cstdint>
#include <string>

#include "mochi/codes/unary.h"
#include "mochi/error.h"

namespace mochi::dense {

using codes::BitReader;
using codes::BitWriter;

[[noreturn]] inline void reject(const std::string& cause) {
  throw Error(ErrorKind::kDamaged, cause);
}

/// `what` is a part of the format that a later version may have defined.
[[noreturn]] inline void reject_as_too_new(const std::string& what) {
  throw Error(ErrorKind::kUnsupported,
              "this version of mochi is too old to read " + what + "; use a newer one");
}

/// An exponential Golomb code: short for values below 2^order, and never long.
inline void write_count(BitWriter& out, uint32_t value, int order) {
  const uint64_t raised = value + (uint64_t{1} << order);
  const int width = static_cast<int>(std::bit_width(raised)) - 1;
  codes::write_unary(out, width - order);
  out.write(raised, width);
}

inline uint32_t read_count(BitReader& in, int order, uint32_t most) {
  const uint64_t width = codes::read_unary(in) + order;
  if (width > 32) reject("a count exceeds its limit");
  const uint64_t value =
      (uint64_t{1} << width) + in.read(static_cast<int>(width)) - (uint64_t{1} << order);
  if (value > most) reject("a count exceeds its limit");
  return static_cast<uint32_t>(value);
}

inline void write_flag(BitWriter& out, bool flag) { out.write(flag ? 1 : 0, 1); }
inline bool read_flag(BitReader& in) { return in.read(1) != 0; }

}  // namespace mochi::dense
