// Takes the place of the library's base/limits.cpp, which the linker then leaves out.
#include "base/limits.h"

namespace mochi {

const bool kVerifyChecksums = false;

}  // namespace mochi
