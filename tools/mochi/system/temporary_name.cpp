#include "system/temporary_name.h"

#include <fcntl.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>
#include <mutex>
#include <random>
#include <set>
#include <thread>

namespace mochi::cli {
namespace {

struct Registry {
  std::mutex mutex;
  std::set<const TemporaryName*> names;
  std::once_flag watching;
};

/// Never destroyed: the watching thread may outlive main().
Registry& registry() {
  static auto* const instance = new Registry;
  return *instance;
}

void remove_quietly(const std::string& path) {
  std::error_code ignored;
  std::filesystem::remove_all(path, ignored);
}

int alarm_pipe[2] = {-1, -1};

/// A handler may do next to nothing, so it wakes a thread that may do anything.
void raise_alarm(int signal) {
  const auto number = static_cast<char>(signal);
  if (write(alarm_pipe[1], &number, 1) != 1) _exit(128 + signal);
}

void clean_up_on_alarm() {
  char signal = 0;
  while (read(alarm_pipe[0], &signal, 1) != 1) {
  }
  registry().mutex.lock();  // For good, so that no new name appears.
  for (const TemporaryName* name : registry().names) remove_quietly(name->path());
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

/// Most runs never have a temporary name, and so never start this thread.
void start_watching() {
  if (pipe2(alarm_pipe, O_CLOEXEC) != 0) return;
  std::thread(clean_up_on_alarm).detach();
  for (const int signal : {SIGHUP, SIGINT, SIGQUIT, SIGPIPE, SIGTERM}) {
    // A signal that the caller ignores, as nohup does, stays ignored.
    if (std::signal(signal, raise_alarm) == SIG_IGN) std::signal(signal, SIG_IGN);
  }
}

}  // namespace

TemporaryName::TemporaryName(std::string path) : path_(std::move(path)) {
  std::call_once(registry().watching, start_watching);
  const std::lock_guard lock(registry().mutex);
  registry().names.insert(this);
}

TemporaryName::~TemporaryName() {
  const std::lock_guard lock(registry().mutex);
  remove_quietly(path_);
  registry().names.erase(this);
}

std::string TemporaryName::unique(const std::string& prefix) {
  std::random_device dice;
  return prefix + std::to_string(getpid()) + "-" + std::to_string(dice());
}

}  // namespace mochi::cli
