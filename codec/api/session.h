#pragma once

#include <memory>
#include <optional>
#include <tuple>

#include "audio/audio_stream.h"
#include "audio/md5.h"
#include "base/pool.h"
#include "base/scratch_memory.h"
#include "mochi/context.h"

namespace mochi {

class SharedResources;

/// What a caller sets on a Context.
struct Rules {
  std::function<void(const std::string&)> on_warning;
  std::function<void(const Error&, uint64_t)> on_damage;
  std::function<void(uint64_t)> on_slow_progress;
  bool checks_whole_stream = true;
  bool joins_streams = false;
  bool allows_rounding = false;
  uint64_t most_decoded_bytes = UINT64_MAX;
  std::string charset;
};

struct Context::State {
  std::shared_ptr<SharedResources> resources;
  Rules rules;
};

/// One stream's use of a Context: its threads, its memory and its rules.
class Session {
 public:
  static constexpr unsigned kMaxThreads = 1024;
  enum class Threads : uint8_t { kOfContext, kCallerAlone };

  /// For a call that was given no Context. The threads are the call's own, and the memory is the
  /// process's, so that the next such call finds it ready. `file_bytes` is the input's size.
  static Context context_for_one_call(unsigned threads, std::optional<uint64_t> file_bytes = {});

  explicit Session(const Context& given, Threads threads = Threads::kOfContext);
  explicit Session(unsigned threads) : Session(context_for_one_call(threads)) {}

  /// Each public call holds the returned scope while it runs. Throws in a child of fork() if the
  /// stream had used threads.
  [[nodiscard]] ScratchMemory::Scope enter() const;

  /// Destroys `owner`, which has a Session. In a child of fork() it is leaked instead, as
  /// destroying it would wait for threads that are gone.
  template <class Owner>
  static void dispose(std::unique_ptr<Owner> owner) noexcept {
    if (!owner) return;
    if (owner->session.pool.is_orphaned()) {
      std::ignore = owner.release();
      return;
    }
    const std::shared_ptr<SharedResources> outlives_owner = owner->session.resources_;
    const ScratchMemory::Scope scope(owner->session.memory());
    owner.reset();
  }

 private:
  ScratchMemory* memory() const;

  std::shared_ptr<SharedResources> resources_;
  std::optional<Pool> own_pool_;

 public:
  const Rules rules;
  Pool& pool;
  Md5Group md5{pool};
  StreamContext context{pool, md5};
};

}  // namespace mochi
