// MD5 as a stage of its own. One message cannot be split, so it runs beside the other work on a
// spare thread; several messages are hashed in lockstep, in the lanes of a vector.
#pragma once

#include <array>
#include <deque>
#include <functional>
#include <vector>

#include "audio/pcm.h"
#include "base/pool.h"
#include "kernels/checksum/checksum.h"
#include "platform/threads.h"

namespace mochi {

using Md5Digest = std::array<uint8_t, 16>;

/// `md5_padding` gives the bytes that end a message of this length. `md5_digest` takes the state
/// after those bytes were hashed.
Bytes md5_padding(uint64_t length);
Md5Digest md5_digest(const kernels::Md5State& state);

class Md5;

/// Messages that are fed by one thread, in turns, and hashed together.
class Md5Group {
 public:
  explicit Md5Group(Pool& pool) : pool_(pool) {}
  ~Md5Group();

 private:
  friend class Md5;
  using Lock = platform::Lock;

  void hand_to_spare_thread();
  void work_until(Lock& lock, const Md5& message, size_t backlog);
  bool hash_round(Lock& lock);

  Pool& pool_;
  platform::Mutex mutex_;
  platform::Condition round_done_;
  std::vector<Md5*> messages_;
  uint64_t rounds_ = 0;
  bool hashing_ = false;
  bool handed_over_ = false;
  Pool::Ticket task_;
};

class Md5 {
 public:
  explicit Md5(Md5Group& group);
  ~Md5();
  Md5(const Md5&) = delete;
  Md5& operator=(const Md5&) = delete;

  /// Queues the bytes, and waits only if too many are queued.
  void add(Pcm pcm);
  /// The same, and calls `work`. With only one thread and one message, the kernels that `work` runs
  /// hash what they can in passing (see kernels/checksum/md5_rider.h), and the rest is hashed after
  /// it.
  void add_during(Pcm pcm, const std::function<void()>& work);
  /// The digest of all that was added so far. More may be added afterwards.
  Md5Digest finish();

 private:
  friend class Md5Group;

  Md5Group& group_;
  // Under the group's mutex:
  kernels::Md5State state_ = kernels::kMd5Start;
  std::deque<Pcm> queue_;  // Whole blocks.
  size_t backlog_ = 0;
  // For the feeding thread alone:
  Bytes partial_block_;
  uint64_t length_ = 0;
};

}  // namespace mochi
