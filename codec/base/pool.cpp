#include "base/pool.h"

#include <algorithm>
#include <utility>

namespace mochi {
namespace {

thread_local const Pool* pool_of_running_task = nullptr;

}  // namespace

struct Pool::Task {
  enum class State : uint8_t { kQueued, kRunning, kDone };

  std::function<void()> work;
  State state = State::kQueued;
  std::exception_ptr failure;
};

Pool::Pool(unsigned threads, ScratchMemory* memory)
    : threads_(threads == 0 || !platform::kHasThreads ? platform::usable_cores() : threads),
      memory_(memory),
      spare_(threads_ - 1) {
  workers_.reserve(threads_ - 1);
}

Pool::~Pool() {
  {
    const Lock lock(mutex_);
    stopping_ = true;
  }
  work_arrived_.notify_all();
  for (platform::Thread& worker : workers_) worker.join();
}

Pool::Ticket Pool::submit(std::function<void()> work, Priority priority) {
  auto ticket = std::make_shared<Task>();
  ticket->work = std::move(work);
  {
    const Lock lock = lock_for_work();
    queue_.insert(priority == Priority::kFirst ? queue_.begin() : queue_.end(), ticket);
    if (queue_.size() > idle_) start_worker();
  }
  work_arrived_.notify_one();
  changed_.notify_all();
  return ticket;
}

void Pool::wait(const Ticket& ticket) {
  Lock lock(mutex_);
  if (ticket->state == Task::State::kQueued) run(lock, ticket);
  help_until(lock, [&] { return ticket->state == Task::State::kDone; });
  if (ticket->failure) std::rethrow_exception(ticket->failure);
}

void Pool::cancel(const Ticket& ticket) noexcept {
  Lock lock(mutex_);
  if (std::erase(queue_, ticket) != 0) ticket->state = Task::State::kDone;
  changed_.wait(lock, [&] { return ticket->state == Task::State::kDone; });
}

void Pool::on_every_thread(unsigned count, const std::function<void()>& drive) {
  Lock lock = lock_for_work();
  drive_ = &drive;
  while (workers_.size() + 1 < count && start_worker()) {
  }
  drivers_wanted_ = drivers_left_ = std::min<unsigned>(std::max(count, 1u) - 1, workers_.size());
  spare_ -= drivers_wanted_;
  lock.unlock();
  work_arrived_.notify_all();
  drive();
  lock.lock();
  ++spare_;
  help_until(lock, [&] { return drivers_left_ == 0; });
  --spare_;
}

size_t Pool::depth() const {
  const size_t spare = spare_;
  const size_t pipelines = std::max(1u, pipelines_.load());
  // Two tasks for each thread, so that none idles while a finished task waits to be written.
  return spare == 0 ? 1 : (2 * (spare + 1) + pipelines - 1) / pipelines + (pipelines > 1 ? 1 : 0);
}

Pool::Lock Pool::lock_for_work() {
  if (threads_ > 1 && home_ == 0) home_ = platform::process_id();
  return Lock(mutex_);
}

/// Starts another worker, if the pool and the system allow one.
bool Pool::start_worker() {
  if (workers_.size() + 1 == threads_) return false;
  try {
    workers_.emplace_back([this] { serve(); });
  } catch (const std::exception&) {
    return false;  // Whoever waits for a task runs it, so nothing is left undone.
  }
  ++idle_;
  return true;
}

void Pool::serve() {
  const ScratchMemory::Scope scope(memory_);
  Lock lock(mutex_);
  --idle_;
  while (!stopping_) {
    if (drivers_wanted_ > 0) {
      --drivers_wanted_;
      lock.unlock();
      (*drive_)();
      lock.lock();
      ++spare_;
      --drivers_left_;
      changed_.notify_all();
    } else if (!queue_.empty()) {
      run(lock, queue_.front());
    } else {
      ++idle_;
      work_arrived_.wait(lock);
      --idle_;
    }
  }
}

void Pool::report_progress(uint64_t frames) {
  const Pool* const pool = pool_of_running_task;
  if (pool != nullptr && pool->on_progress) pool->on_progress(frames);
}

void Pool::run(Lock& lock, Ticket ticket) {  // NOLINT(performance-unnecessary-value-param)
  std::erase(queue_, ticket);                // By value, as this drops the queue's copy.
  ticket->state = Task::State::kRunning;
  lock.unlock();
  const Pool* const outer = std::exchange(pool_of_running_task, this);
  try {
    std::exchange(ticket->work, nullptr)();
  } catch (...) {
    ticket->failure = std::current_exception();
  }
  pool_of_running_task = outer;
  lock.lock();
  ticket->state = Task::State::kDone;
  changed_.notify_all();
}

void Pool::help_until(Lock& lock, const std::function<bool()>& done) {
  while (!done()) {
    if (queue_.empty()) {
      changed_.wait(lock);
    } else {
      run(lock, queue_.front());
    }
  }
}

}  // namespace mochi
