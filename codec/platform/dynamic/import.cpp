#include "platform/dynamic/import.h"

#include <dlfcn.h>

#include <algorithm>
#include <string>

#include "mochi/error.h"

namespace mochi::platform {

void* find_in_library(std::string_view files, const char* symbol, std::string_view need) {
  std::string cause;
  while (!files.empty()) {
    const std::string file(files.substr(0, files.find(':')));
    files.remove_prefix(std::min(file.size() + 1, files.size()));
    void* const library = dlopen(file.c_str(), RTLD_LAZY | RTLD_LOCAL);
    if (void* const found = library != nullptr ? dlsym(library, symbol) : nullptr) return found;
    // Prefer the error of a file that exists but lacks a dependency to that of a missing file.
    const char* const error = dlerror();
    if (error != nullptr && (cause.empty() || !std::string_view(error).starts_with(file))) {
      cause = error;
    }
  }
  throw Error(ErrorKind::kUnsupported,
              std::string(need) + ", which cannot be loaded (" + cause + ")");
}

}  // namespace mochi::platform
