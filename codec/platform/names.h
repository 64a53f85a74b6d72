// Files and folders by name. Prefer these to the operations of std::filesystem, which on Windows
// know neither long paths nor links.
#pragma once

#include <optional>
#include <system_error>
#include <vector>

#include "platform/file.h"

namespace mochi::platform {

enum class Durability : uint8_t {
  kCached,
  kOnDisk,  ///< Survives a power cut. For what takes the place of the only other copy.
};

/// Follows links. Returns nothing, and says why in `failure`, if there is no such file to be seen.
std::optional<FileStatus> status_of(const Path& path, std::error_code& failure);

inline std::optional<FileId> id_of(const Path& path) {
  std::error_code ignored;
  const std::optional<FileStatus> status = status_of(path, ignored);
  return status ? std::optional(status->id) : std::nullopt;
}

/// These follow links. `size_of` gives nothing for what is not a regular file.
std::optional<uint64_t> size_of(const Path& path);
inline bool is_file(const Path& path) { return size_of(path).has_value(); }
bool is_folder(const Path& path);

bool is_link(const Path& path);
/// The absolute path, with no links, of something that exists.
Path real_path(const Path& path, std::error_code& failure);

struct FolderEntry {
  Path name;
  std::optional<FileKind> kind;  ///< Of what it leads to, if anything.
  bool is_link = false;
};

/// In name order. After a failure, it gives what came before that. On Windows it leaves out
/// the recycle bin and "System Volume Information".
std::vector<FolderEntry> list_folder(const Path& folder, std::error_code& failure);

/// Why this process may not write the file, if so.
std::error_code obstacle_to_writing(const Path& path);
/// Whether `path` is one of the system's names for standard output.
bool names_standard_output(const Path& path);

/// Gives a file a name that must not exist yet. Whether the old name stays depends on the system.
/// It fails on disks that do not support this.
bool add_name(const Path& file, const Path& name, std::error_code& failure);
/// Renames a file, in place of any that has the name.
void take_name(const Path& file, const Path& name, std::error_code& failure);
/// Removes a file's name. A name that does not exist is not a failure.
void remove_name(const Path& path, std::error_code& failure);
/// A folder that already exists is not a failure.
void create_folder(const Path& path, std::error_code& failure);
/// Returns once the names in the folder would survive a power cut.
void sync_folder(const Path& folder);
/// A new folder that only its owner may enter.
void create_private_folder(const Path& path);

/// The folder that a name is in: "." for a bare one.
inline Path folder_of(const Path& path) {
  return path.has_parent_path() ? path.parent_path() : ".";
}

/// Creates whichever folders on the way to `path`, and itself, are missing.
void create_folders(const Path& path, Durability durability = Durability::kCached);

/// `prefix` with an ending that no other process will pick.
Path unique_name(Path prefix);

}  // namespace mochi::platform
