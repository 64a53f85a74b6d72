#pragma once

#include "base/note.h"
#include "mochi/io.h"

namespace mochi {

/// The insides of FileSource and FileSink, for the calls on whole files.
class NamedFiles {
 public:
  /// For a call that has made `to` from `from`. It throws if `from` is a file that changed on the
  /// way. If both have one name, the output will replace only the very file that was read.
  static void conclude(Source& from, Sink& to, const NoteTaker& note);
};

}  // namespace mochi
