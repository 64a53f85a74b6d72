// docs/format.md: Chunks.
#pragma once

#include "reference/start.h"

namespace mochi::reference {

/// The audio in a chunk record's body, laid out as for the hash.
Octets decode_chunk(const Start& start, OctetView body);

}  // namespace mochi::reference
