#include "platform/child.h"

#include <fcntl.h>
#include <sched.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#ifdef __APPLE__
#include <crt_externs.h>
#endif

#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <csignal>
#include <cstdlib>
#include <cstring>

#include "platform/posix/calls.h"

namespace mochi::platform {
namespace {

char** environment() {
#ifdef __APPLE__
  return *_NSGetEnviron();
#else
  return environ;
#endif
}

/// Holds back the signals that end this process until a child's process group is gone. Otherwise
/// the child could go on writing into a temporary folder while that is being removed.
class Supervision {
 public:
  Supervision() {
    for (size_t i = 0; i < kSignals.size(); ++i) {
      handlers_[i] = std::signal(kSignals[i], on_signal);
      if (handlers_[i] == SIG_IGN) std::signal(kSignals[i], SIG_IGN);
    }
  }
  Supervision(const Supervision&) = delete;

  ~Supervision() {
    for (size_t i = 0; i < kSignals.size(); ++i) std::signal(kSignals[i], handlers_[i]);
    if (caught_ == 0) return;
    std::raise(caught_);
    for (;;) pause();  // Another thread cleans up, and then ends the program.
  }

  /// Returns the status as waitpid gives it.
  int wait_for(pid_t leader) {
    group_ = leader;
    if (caught_ != 0) kill(-leader, SIGKILL);
    // Until the leader is reaped, no other group can get its number.
    siginfo_t ended{};
    while (waitid(P_PID, leader, &ended, WEXITED | WNOWAIT) != 0 && errno == EINTR) {
    }
    kill(-leader, SIGKILL);
    group_ = 0;
    int status = 0;
    if (waitpid(leader, &status, 0) < 0) fail_to("wait for", "a program");
    return status;
  }

 private:
  static void on_signal(int signal) {
    caught_ = signal;
    if (const pid_t group = group_; group != 0) kill(-group, SIGKILL);
  }

  static constexpr std::array<int, 4> kSignals = {SIGHUP, SIGINT, SIGQUIT, SIGTERM};
  static inline std::atomic<int> caught_ = 0;
  static inline std::atomic<pid_t> group_ = 0;
  std::array<void (*)(int), kSignals.size()> handlers_{};
};

/// Confines this thread, and so the children that it starts, to the core it is on and the next.
class CoreLimit {
 public:
#ifdef __linux__
  explicit CoreLimit(unsigned cores) {
    if (sched_getaffinity(0, sizeof allowed_, &allowed_) != 0) return;
    cpu_set_t chosen{};
    const int here = std::max(sched_getcpu(), 0);
    for (int step = 0; step < CPU_SETSIZE && cores > 0; ++step) {
      const int core = (here + step) % CPU_SETSIZE;
      if (!CPU_ISSET(core, &allowed_)) continue;
      CPU_SET(core, &chosen);
      --cores;
    }
    sched_setaffinity(0, sizeof chosen, &chosen);
  }
  ~CoreLimit() { sched_setaffinity(0, sizeof allowed_, &allowed_); }

 private:
  cpu_set_t allowed_{};
#else
  explicit CoreLimit(unsigned /*cores*/) {}
#endif
};

/// Starts the program as the leader of a new process group. Returns 0 or an error number.
int spawn(const Launch& launch, pid_t& child) {
  std::vector<std::string> words = launch.words;
  std::vector<char*> pointers(words.size() + 1);
  std::ranges::transform(words, pointers.begin(), [](std::string& word) { return word.data(); });

  const auto or_nothing = [](const Path& path) {
    return path.empty() ? "/dev/null" : path.c_str();
  };
  constexpr int kCreate = O_WRONLY | O_CREAT | O_TRUNC;
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_addopen(&files, STDIN_FILENO, or_nothing(launch.input), O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, or_nothing(launch.output), kCreate, 0600);
  posix_spawn_file_actions_addopen(&files, STDERR_FILENO, launch.log.c_str(), kCreate, 0600);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
  const int error =
      posix_spawnp(&child, pointers[0], &files, &attributes, pointers.data(), environment());
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&files);
  return error;
}

}  // namespace

ChildEnding run_child(const Launch& launch) {
  std::signal(SIGCHLD, SIG_DFL);  // If our parent ignored it, children would leave no status.
  Supervision supervision;
  const CoreLimit limit(launch.cores);
  const auto start = std::chrono::steady_clock::now();
  pid_t child = 0;
  if (const int error = spawn(launch, child); error != 0) {
    return {.mishap = "cannot start " + launch.words[0] + ": " + std::strerror(error)};
  }
  int status = supervision.wait_for(child);
  const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
  if (!WIFSIGNALED(status)) return {.seconds = taken.count(), .exit_status = WEXITSTATUS(status)};
  return {.seconds = taken.count(),
          .mishap = std::string("ended by a signal: ") + strsignal(WTERMSIG(status))};
}

std::vector<Path> programs_named(const std::string& name) {
  std::vector<Path> programs;
  const auto consider = [&](const Path& path) {
    std::error_code ignored;
    if (is_regular_file(path, ignored) && access(path.c_str(), X_OK) == 0) programs.push_back(path);
  };
  if (name.find('/') != std::string::npos) {
    consider(name);
    return programs;
  }
  const char* variable = std::getenv("PATH");
  const std::string_view folders = variable != nullptr ? variable : "/bin:/usr/bin";
  for (size_t start = 0; start <= folders.size();) {
    const size_t end = std::min(folders.find(':', start), folders.size());
    consider(absolute(Path(folders.substr(start, end - start)) / name));
    start = end + 1;
  }
  return programs;
}

}  // namespace mochi::platform
