// Random metadata objects, which are made and changed only by the library under trial.
#pragma once

#include "harness.h"

namespace mochi::test {

/// Of any type but STREAMINFO.
FLAC__StreamMetadata* random_object(Trial& trial);
/// Makes one call that suits the object's type, and sees the object.
void change_object(Trial& trial, FLAC__StreamMetadata* object);

}  // namespace mochi::test
