// The parts of the C++ runtime that end a call. This toolchain cannot unwind, so each failure goes
// straight to JavaScript, which throws it there and drops the instance with all its memory.
#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <exception>
#include <new>
#include <string_view>

#include "host.h"
#include "mochi/error.h"

namespace mochi::web {
namespace {

[[noreturn]] void fail(ErrorKind kind, std::string_view text, const Position& position = {}) {
  host::fail(kind, text.data(), text.size(), host::number(position.byte),
             host::number(position.frame));
}

void* allocated(void* memory) {
  if (memory == nullptr) fail(ErrorKind::kUnsupported, "this needs more memory than can be had");
  return memory;
}

}  // namespace

// The names are those of the Itanium C++ ABI.
extern "C" void* __cxa_allocate_exception(size_t size) noexcept {
  return allocated(std::malloc(size));
}

extern "C" [[noreturn]] void __cxa_throw(void* thrown, void* /*type*/,
                                         void* (* /*destructor*/)(void*)) {
  // All that mochi and libc++ throw has std::exception as its first base.
  const auto* exception = static_cast<const std::exception*>(thrown);
  if (const auto* error = dynamic_cast<const Error*>(exception)) {
    fail(error->kind(), error->what(), error->position());
  }
  fail(ErrorKind::kUnsupported, exception->what());
}

// These three would bring in WASI, for standard error and the environment.
extern "C" [[noreturn]] void abort_message(const char* text, ...) {
  fail(ErrorKind::kUnsupported, text);
}

}  // namespace mochi::web

void std::__libcpp_verbose_abort(const char* text, ...) { mochi::web::abort_message(text); }

extern "C" char* getenv(const char* /*name*/) { return nullptr; }

// libc++'s own would trap without a word.
void* operator new(size_t size) {
  return mochi::web::allocated(std::malloc(std::max<size_t>(size, 1)));
}

void operator delete(void* memory) noexcept { std::free(memory); }
