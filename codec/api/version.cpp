#include "mochi/version.h"

namespace mochi {

const char* version() noexcept { return MOCHI_VERSION; }

}  // namespace mochi
