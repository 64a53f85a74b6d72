// Hashing in the shadow of other work. One MD5 is a single chain of scalar steps that leaves most
// of a core idle, and the heaviest kernels are vector instructions that leave its scalar units
// idle. Interleaved, the two take little longer than the slower alone. With one thread, that is the
// only way to overlap the hash with anything.
#pragma once

#include <cstdint>
#include <span>

#include "kernels/checksum/checksum.h"

namespace mochi::kernels {

/// Part of a message, which kernels hash on the side as far as suits them.
struct Md5Rider {
  Md5State state;
  std::span<const uint8_t> blocks;  ///< Those still to do.
};

/// While this lives, kernels that run on its thread carry the rider. The rider goes by the thread,
/// not as an argument, so the layers in between know nothing of it, and a job that runs later or on
/// another thread cannot reach it.
class Md5Ride {
 public:
  explicit Md5Ride(Md5Rider& rider) { rider_ = &rider; }
  ~Md5Ride() { rider_ = nullptr; }
  Md5Ride(const Md5Ride&) = delete;
  Md5Ride& operator=(const Md5Ride&) = delete;

  /// This thread's, or null.
  static Md5Rider* rider() { return rider_; }

 private:
  static inline thread_local Md5Rider* rider_ = nullptr;
};

}  // namespace mochi::kernels
