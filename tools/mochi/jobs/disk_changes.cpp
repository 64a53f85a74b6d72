#include "jobs/disk_changes.h"

namespace mochi::cli {
namespace {

void require_absent(const std::set<FileId>& written, const fs::path& path) {
  const std::optional<FileId> id = id_of(path);
  if (!id || !written.contains(*id)) return;
  throw Error(ErrorKind::kUsage, "its output, " + path.string() +
                                     ", is a file that this run has written for another input; "
                                     "rename one, or give them different folders with -o");
}

}  // namespace

void DiskChanges::create_folders(const fs::path& path, Durability durability) {
  const std::lock_guard lock(mutex_);  // Nobody may rely on a folder before it is synced.
  platform::create_folders(path, durability);
}

void DiskChanges::require_unwritten(const fs::path& path) {
  const std::lock_guard lock(mutex_);
  require_absent(written_, path);
}

void DiskChanges::commit(OutputFile& output, Durability durability) {
  output.seal(durability);
  if (!output.is_file()) return;
  {
    const std::lock_guard lock(mutex_);
    require_absent(written_, output.path());
    output.publish();
    if (const std::optional<FileId> id = id_of(output.path())) written_.insert(*id);
  }
  output.sync_name(durability);
}

}  // namespace mochi::cli
