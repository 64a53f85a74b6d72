// Threads and their locks, or stand-ins where a build has none.
#pragma once

#include <cstdint>
#include <functional>

#ifndef MOCHI_NO_THREADS
#include <condition_variable>
#include <mutex>
#include <thread>
#endif

namespace mochi::platform {

#ifndef MOCHI_NO_THREADS

inline constexpr bool kHasThreads = true;

using Mutex = std::mutex;
using Lock = std::unique_lock<std::mutex>;
using Condition = std::condition_variable;
using Thread = std::thread;

/// The cores that this process may run on, or fewer if a quota gives it only part of their time.
unsigned usable_cores();

/// Never 0. A child of fork() has another, and none of its parent's threads.
uint32_t process_id();

#else

inline constexpr bool kHasThreads = false;

struct Mutex {
  void lock() {}
};

struct [[maybe_unused]] Lock {
  explicit Lock(Mutex& /*mutex*/) {}
  void lock() {}
  void unlock() {}
};

/// One thread has no other to wait for.
struct Condition {
  void wait(Lock& /*lock*/) {}
  template <class Predicate>
  void wait(Lock& /*lock*/, Predicate /*is_met*/) {}
  void notify_one() {}
  void notify_all() {}
};

struct Thread {
  explicit Thread(const std::function<void()>& /*work*/) {}
  void join() {}
  void detach() {}
};

inline unsigned usable_cores() { return 1; }
inline uint32_t process_id() { return 1; }

#endif

}  // namespace mochi::platform
