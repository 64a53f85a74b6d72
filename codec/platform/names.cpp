#include "platform/names.h"

#include <random>
#include <string>

namespace mochi::platform {

void create_folders(const Path& path, Durability durability) {
  std::error_code failure;
  if (std::filesystem::is_directory(path, failure)) return;
  const Path parent = folder_of(path);
  if (parent != path) create_folders(parent, durability);
  std::filesystem::create_directory(path, failure);
  if (failure) throw SystemError("create " + path.string(), failure);
  if (durability == Durability::kOnDisk) sync_folder(parent);
}

Path unique_name(Path prefix) {
  std::random_device dice;
  return prefix += std::to_string(dice()) + "-" + std::to_string(dice());
}

}  // namespace mochi::platform
