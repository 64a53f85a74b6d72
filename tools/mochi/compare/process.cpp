#include "compare/process.h"

#include <fcntl.h>
#include <sched.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cerrno>
#include <chrono>
#include <csignal>
#include <cstdlib>
#include <cstring>

#include "base/input.h"
#include "metadata/text.h"
#include "report/words.h"

namespace mochi::cli::measure {
namespace {

/// Holds back the signals that end mochi until a child's process group is gone. Otherwise the child
/// could go on writing into a temporary folder while that is being removed.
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
    if (waitpid(leader, &status, 0) < 0) throw io_error("wait for a program");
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

  constexpr int kCreate = O_WRONLY | O_CREAT | O_TRUNC;
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_addopen(&files, STDIN_FILENO, launch.input.c_str(), O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, launch.output.c_str(), kCreate, 0600);
  posix_spawn_file_actions_addopen(&files, STDERR_FILENO, launch.log.c_str(), kCreate, 0600);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
  const int error =
      posix_spawnp(&child, pointers[0], &files, &attributes, pointers.data(), environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&files);
  return error;
}

/// The first line that speaks of an error, or else the first that says anything.
std::string complaint_in(const fs::path& log) {
  constexpr size_t kLongestLine = 200;
  InputFile file(log);
  Input input(file);
  std::string complaint;
  for (std::string& line : split_at(as_text(input.peek(4096)), '\n')) {
    line = replaced(replaced(line, log.parent_path().string() + "/", ""), "\r", "");
    line.erase(0, line.find_first_not_of(' '));
    line.erase(line.find_last_not_of(' ') + 1);
    if (upper_case(line).find("ERROR") != std::string::npos) return line.substr(0, kLongestLine);
    if (complaint.empty()) complaint = line.substr(0, kLongestLine);
  }
  return complaint;
}

std::optional<std::string> failure_of(int status, const fs::path& log) {
  if (WIFSIGNALED(status)) return std::string("ended by a signal: ") + strsignal(WTERMSIG(status));
  if (WEXITSTATUS(status) == 0) return std::nullopt;
  const std::string complaint = complaint_in(log);
  return complaint.empty() ? "exit status " + std::to_string(WEXITSTATUS(status)) : complaint;
}

}  // namespace

Ending run_process(const Launch& launch) {
  std::signal(SIGCHLD, SIG_DFL);  // If our parent ignored it, children would leave no status.
  Supervision supervision;
  const CoreLimit limit(launch.cores);
  const auto start = std::chrono::steady_clock::now();
  pid_t child = 0;
  if (const int error = spawn(launch, child); error != 0) {
    return {.failure = "cannot start " + launch.words[0] + ": " + std::strerror(error)};
  }
  const int status = supervision.wait_for(child);
  const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
  return {taken.count(), failure_of(status, launch.log)};
}

std::optional<fs::path> find_program(const std::string& name) {
  const auto is_program = [](const fs::path& path) {
    std::error_code ignored;
    return fs::is_regular_file(path, ignored) && access(path.c_str(), X_OK) == 0;
  };
  if (name.find('/') != std::string::npos) {
    return is_program(name) ? std::optional<fs::path>(name) : std::nullopt;
  }
  const char* folders = std::getenv("PATH");
  for (const fs::path folder : split_at(folders != nullptr ? folders : "/bin:/usr/bin", ':')) {
    const fs::path path = fs::absolute(folder / name);
    const bool is_stand_in =
        name == "flac" && is_program(path) && fs::canonical(path).filename() == "mochi";
    if (is_program(path) && !is_stand_in) return path;
  }
  return std::nullopt;
}

fs::path own_program() {
  std::error_code failure;
  const fs::path path = fs::canonical("/proc/self/exe", failure);
  return failure ? "mochi" : path;
}

}  // namespace mochi::cli::measure
