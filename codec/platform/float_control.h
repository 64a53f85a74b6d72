#pragma once

#include <cfenv>

#ifdef _WIN32
#include <cfloat>
#endif

namespace mochi::platform {

/// From now on this thread rounds to nearest, keeps subnormal numbers and traps nothing.
inline void use_default_float_environment() {
#ifdef _WIN32
  // MinGW's FE_DFL_ENV resets only the x87, which does none of our arithmetic.
  _controlfp(_RC_NEAR | _DN_SAVE | _MCW_EM, _MCW_RC | _MCW_DN | _MCW_EM);
#else
  std::fesetenv(FE_DFL_ENV);
#endif
}

}  // namespace mochi::platform
