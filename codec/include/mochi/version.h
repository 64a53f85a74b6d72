#pragma once

#include "mochi/export.h"

namespace mochi {

/// Such as "1.2.3".
MOCHI_API const char* version() noexcept;

}  // namespace mochi
