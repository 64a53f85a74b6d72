#include "platform/names.h"

#include <fcntl.h>
#include <unistd.h>

#include "platform/posix/calls.h"

namespace mochi::platform {

std::optional<FileStatus> status_of(const Path& path, std::error_code& failure) {
  struct stat status {};
  if (stat(path.c_str(), &status) == 0) return to_status(status);
  failure = last_failure();
  return std::nullopt;
}

std::error_code obstacle_to_writing(const Path& path) {
  return access(path.c_str(), W_OK) == 0 ? std::error_code() : last_failure();
}

bool names_standard_output(const Path& path) {
  return path == "/dev/stdout" || path == "/dev/fd/1";
}

bool add_name(const Path& file, const Path& name, std::error_code& failure) {
  if (linkat(AT_FDCWD, file.c_str(), AT_FDCWD, name.c_str(), AT_SYMLINK_FOLLOW) == 0) return true;
  failure = last_failure();
  return false;
}

void sync_folder(const Path& folder) {
  const File file = File::open_to_read(folder, "the folder " + folder.string());
  // EINVAL: this file system has nothing to sync for a folder.
  if (sync_descriptor(descriptor_of(file)) != 0 && errno != EINVAL) fail_to("sync", file.name());
}

void create_private_folder(const Path& path) {
  if (mkdir(path.c_str(), 0700) != 0) fail_to("create", path.native());
}

}  // namespace mochi::platform
