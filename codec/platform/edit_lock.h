// Changing a file that another thread or process may be changing too. Of two edits that start from
// the same contents, the second is refused, since it would undo the first.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "platform/file.h"

namespace mochi::platform {

/// Whether two looks at a file show the same contents.
bool is_unchanged(const FileStatus& before, const FileStatus& now);

/// Keeps other editors away from a file, from the last check that it is unchanged until it is
/// replaced, deleted or patched. Only mochi heeds the lock, and it holds up no reader.
class EditLock {
 public:
  /// Waits for its turn. Throws kIo if the file is no longer as `expected`; the message then ends
  /// in "so it was not " and `action`, such as "replaced".
  EditLock(const Path& path, const std::optional<FileStatus>& expected, const std::string& action);

 private:
  bool try_to_lock(const Path& path);

  std::optional<File> file_;
};

/// `remove_file` and `patch_file` throw, and change nothing, unless the file is as `expected`.
void remove_file(const Path& path, const FileStatus& expected);
/// Writes over some of a file. If that fails, it puts the old bytes back.
void patch_file(const Path& path, const FileStatus& expected, uint64_t offset,
                std::span<const uint8_t> bytes, bool keeps_times);

}  // namespace mochi::platform
