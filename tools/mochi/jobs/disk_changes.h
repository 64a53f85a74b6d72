#pragma once

#include <mutex>
#include <set>

#include "system/output_file.h"

namespace mochi::cli {

/// Every name that a run creates or replaces goes through here, one at a time. Two names
/// can be one file, through a link or on a disk that ignores case, and only the disk can tell.
class DiskChanges {
 public:
  using Durability = platform::Durability;

  void create_folders(const fs::path& path, Durability durability);
  /// Throws if `path` leads to a file that this run wrote.
  void require_unwritten(const fs::path& path);

  void commit(OutputFile& output, Durability durability);

 private:
  std::mutex mutex_;
  std::set<FileId> written_;
};

}  // namespace mochi::cli
