#include "platform/names.h"

#include <random>
#include <string>

namespace mochi::platform {

std::optional<uint64_t> size_of(const Path& path) {
  std::error_code ignored;
  const std::optional<FileStatus> status = status_of(path, ignored);
  return status && status->kind == FileKind::kRegular ? std::optional(status->size) : std::nullopt;
}

bool is_folder(const Path& path) {
  std::error_code ignored;
  const std::optional<FileStatus> status = status_of(path, ignored);
  return status && status->kind == FileKind::kFolder;
}

void create_folders(const Path& path, Durability durability) {
  if (is_folder(path)) return;
  const Path parent = folder_of(path);
  if (parent != path) create_folders(parent, durability);
  std::error_code failure;
  create_folder(path, failure);
  if (failure) throw SystemError("create " + path.string(), failure);
  if (durability == Durability::kOnDisk) sync_folder(parent);
}

Path unique_name(Path prefix) {
  std::random_device dice;
  return prefix += std::to_string(dice()) + "-" + std::to_string(dice());
}

}  // namespace mochi::platform
