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
  bool full() const { return slots_.size() >= pool_.depth() || bytes_ >= kMostBytes; }

  /// `bytes` is what the job holds once it has run, if that can be large.
  void push(Job job, size_t bytes = 0) {
    Slot& slot = slots_.emplace_back(Slot{std::make_unique<Job>(std::move(job)), nullptr, bytes});
    bytes_ += bytes;
    slot.ticket = pool_.submit([job = slot.job.get()] { job->run(); });
  }

  /// The oldest job, finished. Throws what its `run()` threw.
  Job pop() {
    Slot slot = std::move(slots_.front());
    slots_.pop_front();
    bytes_ -= slot.bytes;
    pool_.wait(slot.ticket);
    return std::move(*slot.job);
  }

  /// Empties the pipeline and gives back its jobs, whether they ran or not.
  std::deque<Job> take_all() {
    abandon();
    std::deque<Job> jobs;
    for (Slot& slot : slots_) jobs.push_back(std::move(*slot.job));
    slots_.clear();
    bytes_ = 0;
    return jobs;
  }

 private:
  /// Room for 24 chunks of CD audio at the slowest level, but for only 4 of the largest there are.
  static constexpr size_t kMostBytes = size_t{128} << 20;

  struct Slot {
    std::unique_ptr<Job> job;
    Pool::Ticket ticket;
    size_t bytes;
  };

  void abandon() noexcept {
    for (auto slot = slots_.rbegin(); slot != slots_.rend(); ++slot) {
      if (slot->ticket) pool_.cancel(slot->ticket);
    }
  }

  Pool& pool_;
  std::deque<Slot> slots_;
  size_t bytes_ = 0;
};

}  // namespace mochi
