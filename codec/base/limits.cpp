#include "base/limits.h"

namespace mochi {

const bool kVerifyChecksums = true;

}  // namespace mochi
