#pragma once

#include <atomic>
#include <deque>
#include <exception>
#include <functional>
#include <memory>
#include <vector>

#include "base/scratch_memory.h"
#include "platform/threads.h"

namespace mochi {

/// The threads that all files share. The caller counts as one of them: whoever waits for a task
/// runs tasks meanwhile, so a pool of one starts no thread at all. The others start only once
/// there is work for them.
class Pool {
 public:
  struct Task;
  using Ticket = std::shared_ptr<Task>;
  enum class Priority : uint8_t { kNormal, kFirst };

  /// 0 threads means one for each core that this process may use. `memory` is for the workers.
  explicit Pool(unsigned threads, ScratchMemory* memory = nullptr);
  ~Pool();

  unsigned threads() const { return threads_; }
  /// The number of threads that are free to run tasks, because `on_every_thread` is not using them.
  unsigned spare_threads() const { return spare_; }

  /// Whether this is a child of fork(), in which the workers are gone and may have left locks held.
  /// Such a pool, and whatever has tasks in it, can be neither used nor destroyed.
  bool is_orphaned() const { return home_ != 0 && home_ != platform::process_id(); }

  Ticket submit(std::function<void()> work, Priority priority = Priority::kNormal);
  /// Returns once the task is done, or throws what it threw.
  void wait(const Ticket& ticket);
  /// Returns once the task is done or will never start.
  void cancel(const Ticket& ticket) noexcept;

  /// Runs `drive`, which must not throw, on up to `count` threads at once, the caller's among them.
  void on_every_thread(unsigned count, const std::function<void()>& drive);

  /// How many tasks each open pipeline should keep in flight to occupy its share of spare threads.
  size_t depth() const;
  void open_pipeline() { ++pipelines_; }
  void close_pipeline() { --pipelines_; }

  /// A task that takes seconds calls this now and then, with the frames done since its last call.
  static void report_progress(uint64_t frames);
  /// Hears `report_progress` on the thread of the task. Set it before any task is submitted.
  std::function<void(uint64_t frames)> on_progress;

 private:
  using Lock = platform::Lock;

  Lock lock_for_work();
  bool start_worker();
  void serve();
  void run(Lock& lock, Ticket ticket);
  void help_until(Lock& lock, const std::function<bool()>& done);

  const unsigned threads_;
  ScratchMemory* const memory_;
  std::atomic<uint32_t> home_ = 0;  // The process that has the workers, once there may be any.
  platform::Mutex mutex_;
  platform::Condition work_arrived_;  // For workers.
  platform::Condition changed_;       // For those who wait for a task.
  std::deque<Ticket> queue_;
  const std::function<void()>* drive_ = nullptr;
  unsigned drivers_wanted_ = 0;
  unsigned drivers_left_ = 0;
  unsigned idle_ = 0;  // Workers that wait for work, or are starting.
  bool stopping_ = false;
  std::atomic<unsigned> spare_;
  std::atomic<unsigned> pipelines_ = 0;
  std::vector<platform::Thread> workers_;
};

}  // namespace mochi
