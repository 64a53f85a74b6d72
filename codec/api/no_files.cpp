// In place of files.cpp, for WebAssembly, which has no paths.
#include "api/named_files.h"

namespace mochi {

bool NamedFiles::conclude(Source& /*from*/, Sink& /*to*/, const NoteTaker& /*note*/) {
  return false;
}

}  // namespace mochi
