// Callers are written in C, so every exported function that can throw runs under a guard.
#pragma once

#include <cstdint>
#include <exception>
#include <new>
#include <stdexcept>
#include <type_traits>

namespace mochi::libflac {

enum class Failure : uint8_t { kOutOfMemory, kOther };

/// Returns `body()`, or if that throws, `on_failure(Failure)`, which sets libFLAC's state for it.
/// What is no std::exception is not ours, and passes as it would through libFLAC: the unwinding of
/// a cancelled thread must not be stopped.
template <class Body, class OnFailure>
std::invoke_result_t<Body> guard(Body body, OnFailure on_failure) {
  try {
    return body();
  } catch (const std::bad_alloc&) {
    return on_failure(Failure::kOutOfMemory);
  } catch (const std::length_error&) {
    return on_failure(Failure::kOutOfMemory);
  } catch (const std::exception&) {
    return on_failure(Failure::kOther);
  }
}

/// For a function that has no state, and reports failure as false, 0 or null.
template <class Body>
std::invoke_result_t<Body> guard(Body body) {
  return guard(body, [](Failure) { return std::invoke_result_t<Body>(); });
}

/// Whether `body()` ran to its end.
template <class Body>
bool succeeds(Body body) {
  return guard([&] {
    body();
    return true;
  });
}

}  // namespace mochi::libflac
