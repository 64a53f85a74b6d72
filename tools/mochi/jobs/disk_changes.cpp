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
    publish(output);
  }
  output.sync_name(durability);
}

void DiskChanges::commit_in_place_of(OutputFile& output, const InputFile& input) {
  output.seal(Durability::kOnDisk);
  {
    const std::lock_guard lock(mutex_);
    if (!is_unchanged(output.path(), input)) {
      throw Error(ErrorKind::kIo, "it changed while it was being read, so it was not replaced");
    }
    publish(output);
    note_lost_name(input);
  }
  output.sync_name(Durability::kOnDisk);
}

void DiskChanges::delete_input(const fs::path& path, const InputFile& input) {
  const std::lock_guard lock(mutex_);
  if (!is_unchanged(path, input)) {
    throw Error(ErrorKind::kIo, "it changed while it was being read, so it was not deleted");
  }
  std::error_code failure;
  platform::remove_name(path, failure);
  if (failure) throw SystemError("delete it", failure);
  note_lost_name(input);
}

void DiskChanges::publish(OutputFile& output) {
  require_absent(written_, output.path());
  output.publish();
  if (const std::optional<FileId> id = id_of(output.path())) written_.insert(*id);
}

bool DiskChanges::is_unchanged(const fs::path& path, const InputFile& input) const {
  std::error_code ignored;
  const std::optional<FileStatus> now = platform::status_of(path, ignored);
  const FileStatus& was = input.status();
  if (!now || now->id != was.id || now->size != was.size || now->modified != was.modified) {
    return false;
  }
  const auto ours = changed_by_us_.find(was.id);
  return now->changed == was.changed ||
         (ours != changed_by_us_.end() && now->changed == ours->second);
}

void DiskChanges::note_lost_name(const InputFile& input) {
  if (input.status().names > 1) changed_by_us_[input.id()] = input.file().status().changed;
}

}  // namespace mochi::cli
