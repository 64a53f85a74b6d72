// docs/format-stored.md: Residuals.
#pragma once

#include "reference/fields.h"

namespace mochi::reference {

Row read_residuals(Fields& in, size_t frames);

}  // namespace mochi::reference
