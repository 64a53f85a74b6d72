#pragma once

#include <cfenv>
#include <cfloat>
#include <limits>

namespace mochi::dense::adaptive {

static_assert(std::numeric_limits<float>::is_iec559 && FLT_EVAL_METHOD == 0,
              "the adaptive method needs IEEE 754 arithmetic without excess precision");

/// While it lives, this thread rounds to nearest, keeps subnormal numbers and traps nothing, as the
/// format requires. Audio hosts often run with subnormal numbers flushed to zero.
class DefaultFloatEnvironment {
 public:
  DefaultFloatEnvironment() {
    std::fegetenv(&callers_);
    std::fesetenv(FE_DFL_ENV);
  }
  ~DefaultFloatEnvironment() { std::fesetenv(&callers_); }
  DefaultFloatEnvironment(const DefaultFloatEnvironment&) = delete;
  DefaultFloatEnvironment& operator=(const DefaultFloatEnvironment&) = delete;

 private:
  std::fenv_t callers_;
};

}  // namespace mochi::dense::adaptive
