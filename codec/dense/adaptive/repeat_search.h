#pragma once

#include <cstddef>

#include "dense/adaptive/repeats.h"
#include "dense/rows/planes.h"

namespace mochi::dense::adaptive {

/// Finds where the sum of `channels` channels, from `first_channel` on, repeats itself.
Repeats find_repeats(const Planes& planes, size_t first_channel, size_t channels);

}  // namespace mochi::dense::adaptive
