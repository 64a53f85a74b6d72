#include "platform/interrupts.h"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <csignal>
#include <ctime>
#include <system_error>

#include "platform/cleanup.h"
#include "platform/posix/calls.h"
#include "platform/threads.h"

namespace mochi::platform {
namespace {

/// `timeout`, `sudo` and the like pass on a signal that the whole process group also gets, so one
/// request can arrive twice. Only a later one is the user insisting.
constexpr time_t kEchoSeconds = 3;

/// A pipe by which a handler, which may do next to nothing, wakes a thread.
struct Bell {
  bool open() {
    if (pipe(ends.data()) != 0) return false;
    for (const int end : ends) fcntl(end, F_SETFD, FD_CLOEXEC);
    return true;
  }
  bool ring(int signal) const {
    const auto number = static_cast<char>(signal);
    return write(ends[1], &number, 1) == 1;
  }

  std::array<int, 2> ends = {-1, -1};
};

bool is_program = false;
Bell cleanup_bell;
Bell stop_bell;  // Never read, so that it wakes every thread, for good.
std::atomic<bool> has_cleaner = false;
std::atomic<int> graceful_stops = 0;
std::atomic<int> stop_signal = 0;
std::atomic<time_t> stop_time = 0;

void die_of(int signal) {
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

void clean_up_and_die_of(int signal) {
  remove_temporary_names();
  die_of(signal);
}

/// Returns whether the signal is dealt with by asking for a stop.
bool request_stop(int signal) {
  if (signal == SIGQUIT || signal == SIGPIPE) return false;
  timespec now{};
  clock_gettime(CLOCK_MONOTONIC, &now);
  if (stop_signal != 0) return now.tv_sec - stop_time < kEchoSeconds;
  if (graceful_stops == 0) return false;
  stop_time = now.tv_sec;
  stop_signal = signal;
  return stop_bell.ring(signal);
}

void on_interrupt(int signal) {
  const int interrupted_errno = errno;
  if (!request_stop(signal) && !(has_cleaner && cleanup_bell.ring(signal))) die_of(signal);
  errno = interrupted_errno;
}

void install_handlers() {
  for (const int signal : {SIGHUP, SIGINT, SIGQUIT, SIGPIPE, SIGTERM}) {
    struct sigaction action {};
    // A signal that the caller ignores, as nohup does, stays ignored.
    if (sigaction(signal, nullptr, &action) != 0 || action.sa_handler == SIG_IGN) continue;
    action.sa_handler = on_interrupt;
    action.sa_flags = SA_RESTART;
    sigaction(signal, &action, nullptr);
  }
}

/// Starts the thread that removes temporary names on an interrupt; most runs never need it. If it
/// cannot start, an interrupt leaves a hidden file behind, which is no reason to refuse the work.
bool start_cleaner() {
  if (!kHasThreads || !cleanup_bell.open()) return false;
  try {
    Thread([] {
      char signal = 0;
      while (read(cleanup_bell.ends[0], &signal, 1) != 1) {
      }
      clean_up_and_die_of(signal);
    }).detach();
  } catch (const std::system_error&) {
    return false;
  }
  has_cleaner = true;
  install_handlers();
  return true;
}

bool listen_for_stops() {
  if (!is_program || !stop_bell.open()) return false;
  install_handlers();
  return true;
}

}  // namespace

void handle_interrupts() { is_program = true; }

bool prepare_cleanup() {
  if (!is_program) return false;
  [[maybe_unused]] static const bool is_started = start_cleaner();
  return true;
}

GracefulStop::GracefulStop() {
  [[maybe_unused]] static const bool is_listening = listen_for_stops();
  ++graceful_stops;
}

GracefulStop::~GracefulStop() { --graceful_stops; }

bool GracefulStop::is_requested() { return stop_signal != 0; }

void GracefulStop::wait_for_input_or_request(const File& pipe) {
  pollfd wanted[2] = {{descriptor_of(pipe), POLLIN, 0}, {stop_bell.ends[0], POLLIN, 0}};
  while (poll(wanted, 2, -1) < 0 && errno == EINTR) {
  }
}

void GracefulStop::obey_request() {
  if (is_requested()) clean_up_and_die_of(stop_signal);
}

bool has_input_within(const File& pipe, std::chrono::milliseconds patience) {
  pollfd wanted = {descriptor_of(pipe), POLLIN, 0};
  for (;;) {
    const int ready = poll(&wanted, 1, static_cast<int>(patience.count()));
    if (ready >= 0 || errno != EINTR) return ready > 0;
  }
}

}  // namespace mochi::platform
