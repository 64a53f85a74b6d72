// Letting go of the GIL and taking it again, in a way that a daemon thread survives Python's exit.
#pragma once

#include <Python.h>

#include <chrono>
#include <exception>
#include <thread>
#include <utility>

namespace mochi::python {

/// Runs `action`, which may wait for the GIL. Once Python is exiting, Python ends any thread that
/// waits for the GIL by unwinding its stack, which would abort the process. Such a thread sleeps
/// here instead.
template <class Action>
auto surviving_exit(Action action) {
  try {
    return action();
  } catch (...) {
    if (std::current_exception()) throw;  // That unwinding is no C++ exception.
    while (true) std::this_thread::sleep_for(std::chrono::hours(1));
  }
}

/// Holds the GIL, or does not, while it lives. Only for threads that came from Python.
class GilScope {
 public:
  explicit GilScope(bool holds) : held_before_(released_ == nullptr) { set(holds); }
  GilScope(const GilScope&) = delete;
  GilScope& operator=(const GilScope&) = delete;
  ~GilScope() { set(held_before_); }

 private:
  static void set(bool holds) {
    if (holds == (released_ == nullptr)) return;
    if (holds) {
      surviving_exit([] { PyEval_RestoreThread(std::exchange(released_, nullptr)); });
    } else {
      released_ = PyEval_SaveThread();
    }
  }

  static inline thread_local PyThreadState* released_ = nullptr;
  bool held_before_;
};

template <class Action>
auto with_gil(Action action) {
  const GilScope scope(true);
  return surviving_exit(action);
}

template <class Action>
auto without_gil(Action action) {
  const GilScope scope(false);
  return action();
}

}  // namespace mochi::python
