// What the POSIX implementations share.
#pragma once

#include <sys/stat.h>

#include <cerrno>
#include <string>
#include <string_view>
#include <system_error>

#include "platform/file.h"

namespace mochi::platform {

inline std::error_code last_failure() { return {errno, std::generic_category()}; }

/// Throws what errno says. The arguments are views, since an allocation could change errno.
[[noreturn]] inline void fail_to(std::string_view verb, std::string_view object) {
  const std::error_code code = last_failure();
  throw SystemError(std::string(verb) + " " + std::string(object), code);
}

inline int descriptor_of(const File& file) { return static_cast<int>(file.handle()); }

FileStatus to_status(const struct stat& status);

/// As fsync, but through the disk's own cache where fsync stops short of that.
int sync_descriptor(int descriptor);

}  // namespace mochi::platform
