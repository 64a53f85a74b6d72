// How the C functions check their arguments and turn exceptions into statuses.
#pragma once

#include <cstdio>
#include <new>
#include <span>

#include "mochi/error.h"
#include "mochi/mochi.h"

namespace mochi::c_api {

/// Gives `pointer` back unless it is null.
template <class T>
T* given(T* pointer) {
  if (pointer == nullptr) throw Error(ErrorKind::kUsage, "a pointer is null");
  return pointer;
}

template <class Byte, class Void>
std::span<Byte> bytes_at(Void* data, size_t count, size_t size = 1) {
  if (count == 0) return {};
  if (size > PTRDIFF_MAX / count) throw Error(ErrorKind::kUsage, "no buffer is that large");
  return {static_cast<Byte*>(given(data)), count * size};
}

inline mochi_status report(mochi_error* to, mochi_status status, const char* message,
                           Position position = {}) {
  if (to != nullptr) {
    to->byte = position.byte.value_or(MOCHI_UNKNOWN);
    to->frame = position.frame.value_or(MOCHI_UNKNOWN);
    std::snprintf(to->message, sizeof to->message, "%s", message);
  }
  return status;
}

inline mochi_status report(mochi_error* to, const Error& error) {
  return report(to, static_cast<mochi_status>(error.kind()), error.what(), error.position());
}

template <class Action>
mochi_status guarded(mochi_error* to, Action action) noexcept {
  try {
    action();
    return MOCHI_OK;
  } catch (const Error& error) {
    return report(to, error);
  } catch (const std::bad_alloc&) {
    return report(to, MOCHI_NO_MEMORY, "out of memory");
  } catch (...) {
    return report(to, MOCHI_IO, "a callback or the system threw an exception");
  }
}

}  // namespace mochi::c_api
