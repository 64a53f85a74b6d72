#pragma once

#include <deque>
#include <memory>
#include <utility>

#include "base/pool.h"

namespace mochi {

/// Runs jobs in parallel and gives them back in the order in which they went in. A Job is a value
/// with a `run()`, which turns the job's input into its output.
///
/// Declare a pipeline after whatever its jobs refer to: its destructor waits for them.
template <class Job>
class Pipeline {
 public:
  explicit Pipeline(Pool& pool) : pool_(pool) { pool_.open_pipeline(); }
  Pipeline(const Pipeline&) = delete;
  Pipeline& operator=(const Pipeline&) = delete;
  ~Pipeline() {
    abandon();
    pool_.close_pipeline();
  }

  bool empty() const { return slots_.empty(); }
  /// Whether to `pop` before the next `push`. This is what bounds memory.
  bool full() const { return slots_.size() >= pool_.depth(); }

  void push(Job job) {
    Slot& slot = slots_.emplace_back(Slot{std::make_unique<Job>(std::move(job)), nullptr});
    slot.ticket = pool_.submit([job = slot.job.get()] { job->run(); });
  }

  /// The oldest job, finished. Throws what its `run()` threw.
  Job pop() {
    Slot slot = std::move(slots_.front());
    slots_.pop_front();
    pool_.wait(slot.ticket);
    return std::move(*slot.job);
  }

  /// Empties the pipeline and gives back its jobs, whether they ran or not.
  std::deque<Job> take_all() {
    abandon();
    std::deque<Job> jobs;
    for (Slot& slot : slots_) jobs.push_back(std::move(*slot.job));
    slots_.clear();
    return jobs;
  }

 private:
  struct Slot {
    std::unique_ptr<Job> job;
    Pool::Ticket ticket;
  };

  void abandon() noexcept {
    for (auto slot = slots_.rbegin(); slot != slots_.rend(); ++slot) {
      if (slot->ticket) pool_.cancel(slot->ticket);
    }
  }

  Pool& pool_;
  std::deque<Slot> slots_;
};

}  // namespace mochi
