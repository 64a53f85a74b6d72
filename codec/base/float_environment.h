#pragma once

#include <cfloat>
#include <limits>

#include "platform/float_control.h"

namespace mochi {

static_assert(std::numeric_limits<float>::is_iec559 && FLT_EVAL_METHOD == 0,
              "the .mochi format needs IEEE 754 arithmetic without excess precision");

/// While it lives, this thread rounds to nearest, keeps subnormal numbers and traps nothing, so
/// that our bytes do not depend on the host: audio hosts often flush subnormal numbers to zero, and
/// numerical ones trap. It costs some hundred cycles, so make one for each batch or chunk, on the
/// thread that does the work. WebAssembly has only this environment, and there it does nothing.
class DefaultFloatEnvironment {
 public:
  DefaultFloatEnvironment() = default;
  ~DefaultFloatEnvironment() { platform::set_float_control(callers_); }
  DefaultFloatEnvironment(const DefaultFloatEnvironment&) = delete;
  DefaultFloatEnvironment& operator=(const DefaultFloatEnvironment&) = delete;

 private:
  const platform::FloatControl callers_ = platform::reset_float_control();
};

}  // namespace mochi
