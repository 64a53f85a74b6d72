#pragma once

#include <cstdint>

#include "base/bytes.h"
#include "flac/syntax/frame_fault.h"
#include "mochi/codes/bit_reader.h"

namespace mochi::flac {

/// Reads the bits of what may be a frame. It never throws, as trying a false sync code or a frame
/// that has not all arrived is routine: the first fault is kept, and from then on fields read as 0.
class FrameBits {
 public:
  FrameBits(ByteView bytes, uint64_t position) : bytes_(bytes), in_(bytes), checkpoint_(position) {
    skip(position);
  }

  bool ok() const { return fault_ == FrameFault::kNone; }
  FrameFault fault() const { return fault_; }
  ByteView bytes() const { return bytes_; }

  /// Returns `ok()`.
  bool require(bool condition, FrameFault otherwise) {
    if (!condition && ok()) [[unlikely]] {
      fault_ = otherwise;
    }
    return ok();
  }

  uint64_t peek() const { return in_.peek(); }
  uint64_t read(int width) { return has(width) ? in_.read(width) : 0; }
  int64_t read_signed(int width) { return has(width) ? in_.read_signed(width) : 0; }
  /// Returns `ok()`.
  bool skip(uint64_t bits) {
    if (has(bits)) in_.skip(bits);
    return ok();
  }
  uint64_t position() const { return in_.bits_read(); }

  /// Marks all that was read as taken, unless there was a fault. Returns `ok()`.
  bool commit() {
    if (ok()) checkpoint_ = position();
    return ok();
  }
  /// Where to go on from when there are more bytes.
  uint64_t checkpoint() const { return checkpoint_; }

 private:
  bool has(uint64_t bits) { return require(bits <= in_.bits_left(), FrameFault::kCutShort); }

  ByteView bytes_;
  codes::BitReader in_;
  uint64_t checkpoint_;
  FrameFault fault_ = FrameFault::kNone;
};

}  // namespace mochi::flac
