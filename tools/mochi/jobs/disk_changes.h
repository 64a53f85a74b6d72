#pragma once

#include <map>
#include <mutex>
#include <set>

#include "system/output_file.h"

namespace mochi::cli {

/// Every name that a run creates, replaces or deletes goes through here, one at a time. Two names
/// can be one file, through a link or on a disk that ignores case, and only the disk can tell.
class DiskChanges {
 public:
  using Durability = platform::Durability;

  void create_folders(const fs::path& path, Durability durability);
  /// Throws if `path` leads to a file that this run wrote.
  void require_unwritten(const fs::path& path);

  void commit(OutputFile& output, Durability durability);
  /// These two throw instead if the input is no longer as it was when it was opened.
  void commit_in_place_of(OutputFile& output, const InputFile& input);
  void delete_input(const fs::path& path, const InputFile& input);

 private:
  void publish(OutputFile& output);
  bool is_unchanged(const fs::path& path, const InputFile& input) const;
  void note_lost_name(const InputFile& input);

  std::mutex mutex_;
  std::set<FileId> written_;
  /// Losing a name counts as a change to a file, and another input may be a hard link to it.
  std::map<FileId, platform::FileTime> changed_by_us_;
};

}  // namespace mochi::cli
