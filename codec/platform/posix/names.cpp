#include "platform/names.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>

#include "platform/posix/calls.h"

namespace mochi::platform {
namespace {

/// The folder's listing already has the kind of every entry but a link, which saves a call to stat.
std::optional<FileKind> kind_of(const std::filesystem::directory_entry& entry) {
  std::error_code ignored;
  if (entry.is_regular_file(ignored)) return FileKind::kRegular;
  if (entry.is_directory(ignored)) return FileKind::kFolder;
  const std::optional<FileStatus> status = status_of(entry.path(), ignored);
  return status ? std::optional(status->kind) : std::nullopt;
}

}  // namespace

std::optional<FileStatus> status_of(const Path& path, std::error_code& failure) {
  struct stat status {};
  if (stat(path.c_str(), &status) == 0) return to_status(status);
  failure = last_failure();
  return std::nullopt;
}

bool is_link(const Path& path) {
  std::error_code ignored;
  return std::filesystem::is_symlink(path, ignored);
}

Path real_path(const Path& path, std::error_code& failure) {
  return std::filesystem::canonical(path, failure);
}

std::vector<FolderEntry> list_folder(const Path& folder, std::error_code& failure) {
  std::vector<FolderEntry> entries;
  for (std::filesystem::directory_iterator at(folder, failure); !failure && at != end(at);
       at.increment(failure)) {
    std::error_code ignored;
    entries.push_back({at->path().filename(), kind_of(*at), at->is_symlink(ignored)});
  }
  std::ranges::sort(entries, {}, &FolderEntry::name);
  return entries;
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

void take_name(const Path& file, const Path& name, std::error_code& failure) {
  std::filesystem::rename(file, name, failure);
}

void remove_name(const Path& path, std::error_code& failure) {
  std::filesystem::remove(path, failure);
}

void create_folder(const Path& path, std::error_code& failure) {
  std::filesystem::create_directory(path, failure);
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
