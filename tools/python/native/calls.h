// What every call into the library needs: a context, no GIL, and its troubles told to Python.
#pragma once

#include <nanobind/nanobind.h>

#include <string>
#include <vector>

#include "gil.h"
#include "mochi/context.h"

namespace mochi::python {

namespace nb = nanobind;

/// The calls for one file, or for one pair of them.
class Calls {
 public:
  /// `name` is for errors and warnings.
  Calls(nb::handle name, unsigned threads);
  Calls(const Calls&) = delete;
  Calls& operator=(const Calls&) = delete;

  Context& context() { return context_; }

  /// Runs `work` without the GIL. Then it issues the warnings, or raises the error.
  template <class Work>
  void run(Work work) {
    const Turn turn(is_busy_);
    try {
      without_gil(work);
    } catch (const Error& error) {
      raise(error);
    }
    surviving_exit([this] { issue_warnings(); });
  }

  /// Throws if another thread is in `run`. Call it before looking at the file with the GIL held.
  void require_idle() const { Turn::require_free(is_busy_); }

 private:
  /// Marks the file as busy. The flag changes only with the GIL held, so it needs no other lock.
  class Turn {
   public:
    explicit Turn(bool& is_taken) : is_taken_(is_taken) {
      require_free(is_taken);
      is_taken = true;
    }
    Turn(const Turn&) = delete;
    Turn& operator=(const Turn&) = delete;
    ~Turn() { is_taken_ = false; }

    static void require_free(bool is_taken) {
      if (is_taken) throw std::runtime_error("another thread is using this file");
    }

   private:
    bool& is_taken_;
  };

  [[noreturn]] void raise(const Error& error);
  void issue_warnings();

  nb::object name_;
  Context context_;
  std::vector<std::string> warnings_;
  bool is_busy_ = false;
};

/// Text from a file, which may not be the UTF-8 that it should be.
nb::str lenient_str(std::string_view text);

}  // namespace mochi::python
