// Handing one file's attributes to another. Some disks have no owners, permissions or times; the
// audio matters more, so nothing here fails for that.
#pragma once

#include <string>
#include <vector>

#include "platform/file.h"

namespace mochi::platform {

/// For a new file that is made from another: its permissions, its access list and, as far as is
/// allowed, its owner. Where a part cannot be had, the rest is narrowed, so that nobody gains.
void copy_permissions(const File& from, File& to);

/// For a file that takes another's place: the same and the extended attributes, with no access list
/// inherited from the folder. Returns what could not be carried over, as in "its owner".
std::vector<std::string> copy_all_attributes(const File& from, File& to);

void set_times(File& file, FileTime accessed, FileTime modified);

}  // namespace mochi::platform
