#include "api/session.h"

#include <algorithm>
#include <atomic>

namespace mochi {

/// What the copies of a Context have in common.
class SharedResources {
 public:
  explicit SharedResources(unsigned threads)
      : threads_(threads == 0 ? platform::usable_cores()
                              : std::min(threads, Session::kMaxThreads)) {}
  SharedResources(const SharedResources&) = delete;
  SharedResources& operator=(const SharedResources&) = delete;
  ~SharedResources() {
    const Pool* const pool = pool_;
    if (pool != nullptr && !pool->is_orphaned()) delete pool;
  }

  unsigned threads() const { return threads_; }
  ScratchMemory* memory() const { return memory_; }
  void use_memory(ScratchMemory* memory) { memory_ = memory; }

  /// A child of fork() gets a new pool. The parent's is leaked, as old streams still point to it.
  Pool& pool() {
    Pool* current = pool_;
    if (current != nullptr && !current->is_orphaned()) return *current;
    auto fresh = std::make_unique<Pool>(threads_, memory_);
    return pool_.compare_exchange_strong(current, fresh.get()) ? *fresh.release() : *current;
  }

 private:
  const unsigned threads_;
  ScratchMemory own_memory_;
  ScratchMemory* memory_ = &own_memory_;
  std::atomic<Pool*> pool_ = nullptr;
};

Context::Context(unsigned threads)
    : state_(std::make_unique<State>(State{std::make_shared<SharedResources>(threads), {}})) {}

unsigned Context::threads() const { return state_->resources->threads(); }

Context Session::context_for_one_call(unsigned threads, std::optional<uint64_t> file_bytes) {
  // Starting and joining a thread takes about as long as coding this much.
  constexpr uint64_t kWorthAThread = uint64_t{512} << 10;
  // Never destroyed, as other threads may still be in a call while the process exits.
  alignas(ScratchMemory) static std::byte storage[sizeof(ScratchMemory)];
  static ScratchMemory* const process_memory = new (storage) ScratchMemory;

  Context context(file_bytes.value_or(kWorthAThread) < kWorthAThread ? 1 : threads);
  context.state_->resources->use_memory(process_memory);
  return context;
}

Session::Session(const Context& given, Threads threads)
    : resources_(given.state_->resources),
      rules(given.state_->rules),
      // A pool of one thread is not shared, so callers never wait for each other's lock, and fork()
      // cannot leave one held.
      pool(threads == Threads::kCallerAlone || resources_->threads() == 1 ? own_pool_.emplace(1)
                                                                          : resources_->pool()) {
  if (rules.on_warning) {
    context.note = [this](NoteCode, const std::string& text) { rules.on_warning(text); };
  }
  if (rules.on_damage) {
    context.on_damage = [this](const Damage& damage) {
      rules.on_damage(damage.error, damage.silenced_frames);
    };
  }
  // A shared pool runs other streams' tasks too, and on threads that are not the caller's.
  if (own_pool_) own_pool_->on_progress = rules.on_slow_progress;
  context.checks_whole_stream = rules.checks_whole_stream;
  context.joins_streams = rules.joins_streams;
  context.charset = rules.charset;
}

ScratchMemory::Scope Session::enter() const {
  if (pool.is_orphaned()) {
    throw Error(ErrorKind::kUsage,
                "this stream's threads did not survive fork(); open it again, or use one thread");
  }
  return ScratchMemory::Scope(memory());
}

ScratchMemory* Session::memory() const { return resources_->memory(); }

}  // namespace mochi
