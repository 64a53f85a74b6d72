#pragma once

#include <cfenv>

#ifdef _WIN32
#include <cfloat>
#endif

namespace mochi::platform {

#ifdef _WIN32
// MinGW's fesetenv sets only the x87, which does none of our arithmetic.
using FloatControl = unsigned;

inline void set_float_control(FloatControl control) {
  _controlfp(control, _MCW_RC | _MCW_DN | _MCW_EM);
}
#else
using FloatControl = std::fenv_t;

inline void set_float_control(const FloatControl& control) { std::fesetenv(&control); }
#endif

/// From now on this thread rounds to nearest, keeps subnormal numbers and traps nothing. Returns
/// what held before.
inline FloatControl reset_float_control() {
#ifdef _WIN32
  const FloatControl before = _controlfp(0, 0);
  set_float_control(_RC_NEAR | _DN_SAVE | _MCW_EM);
#else
  FloatControl before;
  std::fegetenv(&before);
  std::fesetenv(FE_DFL_ENV);
#endif
  return before;
}

}  // namespace mochi::platform
