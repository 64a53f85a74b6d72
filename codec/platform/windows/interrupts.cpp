#include "platform/interrupts.h"

#include <atomic>
#include <set>

#include "platform/cleanup.h"
#include "platform/windows/calls.h"

namespace mochi::platform {
namespace {

/// Only a request that comes this much after the first is the user insisting, and not a held key.
constexpr ULONGLONG kEchoMs = 3000;

bool is_program = false;
std::atomic<int> graceful_stops = 0;
std::atomic<ULONGLONG> stop_time = 0;
HANDLE child_job = nullptr;  // Under `interrupt_delay`.

/// The pipes on which a thread is waiting for input.
struct Waits {
  std::mutex mutex;
  std::multiset<HANDLE> pipes;
};

/// Never destroyed: a handler's thread may outlive main().
Waits& waits() {
  static auto* const instance = new Waits;
  return *instance;
}

/// Repeats until no pipe is listed: a thread may have listed its pipe and not yet begun to wait.
void cancel_waits() {
  for (;; Sleep(1)) {
    const std::lock_guard lock(waits().mutex);
    if (waits().pipes.empty()) return;
    for (HANDLE pipe : waits().pipes) CancelIoEx(pipe, nullptr);
  }
}

void clean_up_and_die() {
  constexpr DWORD kChildPatienceMs = 200;
  interrupt_delay().lock();
  // A child could go on writing into a temporary folder, and its open files cannot be removed.
  if (child_job != nullptr && TerminateJobObject(child_job, STATUS_CONTROL_C_EXIT)) {
    Sleep(kChildPatienceMs);
  }
  remove_temporary_names();
  TerminateProcess(GetCurrentProcess(), STATUS_CONTROL_C_EXIT);
}

/// Returns whether the event is dealt with by asking for a stop.
bool request_stop() {
  if (stop_time != 0) return GetTickCount64() - stop_time < kEchoMs;
  if (graceful_stops == 0) return false;
  stop_time = GetTickCount64();
  cancel_waits();
  return true;
}

/// Windows calls this on a thread of its own.
BOOL WINAPI on_console_event(DWORD event) {
  if (!request_stop()) clean_up_and_die();
  // When the window closes, returning ends the process at once. Not returning gives it 5 seconds.
  if (event != CTRL_C_EVENT && event != CTRL_BREAK_EVENT) Sleep(INFINITE);
  return TRUE;
}

}  // namespace

std::mutex& interrupt_delay() {
  static auto* const mutex = new std::mutex;
  return *mutex;
}

void end_on_interrupt(HANDLE job) {
  const std::lock_guard lock(interrupt_delay());
  child_job = job;
}

void handle_interrupts() {
  is_program = true;
  SetConsoleCtrlHandler(on_console_event, TRUE);
}

bool prepare_cleanup() { return is_program; }

GracefulStop::GracefulStop() { ++graceful_stops; }
GracefulStop::~GracefulStop() { --graceful_stops; }

bool GracefulStop::is_requested() { return stop_time != 0; }

void GracefulStop::wait_for_input_or_request(const File& pipe) {
  if (GetFileType(handle_of(pipe)) != FILE_TYPE_PIPE) return;
  std::unique_lock lock(waits().mutex);
  if (is_requested()) return;
  const auto listed = waits().pipes.insert(handle_of(pipe));
  lock.unlock();
  // Reading no bytes waits until there are some, and leaves them there.
  char none = 0;
  DWORD count = 0;
  ReadFile(handle_of(pipe), &none, 0, &count, nullptr);
  lock.lock();
  waits().pipes.erase(listed);
}

void GracefulStop::obey_request() {
  if (is_requested()) clean_up_and_die();
}

bool has_input_within(const File& pipe, std::chrono::milliseconds patience) {
  const auto deadline = std::chrono::steady_clock::now() + patience;
  for (DWORD ready = 0;; Sleep(1)) {
    // It fails at the pipe's end, where reading does not wait either.
    if (!PeekNamedPipe(handle_of(pipe), nullptr, 0, nullptr, &ready, nullptr) || ready > 0) {
      return true;
    }
    if (std::chrono::steady_clock::now() >= deadline) return false;
  }
}

}  // namespace mochi::platform
