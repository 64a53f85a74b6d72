// In place of files.cpp, for WebAssembly, which has no paths.
#include "api/named_files.h"

namespace mochi {

void NamedFiles::conclude(Source& /*from*/, Sink& /*to*/, const NoteTaker& /*note*/) {}

}  // namespace mochi
