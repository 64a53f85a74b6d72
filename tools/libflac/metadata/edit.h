#pragma once

#include "libflac/common/guard.h"
#include "libflac/common/object.h"

namespace mochi::libflac {

/// Runs `change`, which may run out of memory, and brings the object's length up to date.
template <class Change>
bool edit(FLAC__StreamMetadata* object, Change change) {
  const bool is_done = succeeds(change);
  object->length = measure(*object);
  return is_done;
}

}  // namespace mochi::libflac
