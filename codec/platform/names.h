// Files and folders by name. std::filesystem does the rest: listing, links, renaming, removing.
#pragma once

#include <optional>
#include <system_error>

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

/// Why this process may not write the file, if so.
std::error_code obstacle_to_writing(const Path& path);
/// Whether `path` is one of the system's names for standard output.
bool names_standard_output(const Path& path);

/// Gives a file one more name, which must be free. Some disks cannot.
bool add_name(const Path& file, const Path& name, std::error_code& failure);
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
