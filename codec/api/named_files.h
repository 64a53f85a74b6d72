#pragma once

#include "base/note.h"
#include "mochi/io.h"

namespace mochi {

/// The insides of FileSource and FileSink, for the calls on whole files.
class NamedFiles {
 public:
  /// Call this once `to` has been written from `from`. It throws if `from` is a file that changed
  /// meanwhile. If both have the same path, the output will replace only the version that was read.
  /// Returns whether they have.
  static bool conclude(Source& from, Sink& to, const NoteTaker& note);
};

}  // namespace mochi
