// Handing one file's attributes to another. Some disks have no owners, permissions or times; the
// audio matters more, so nothing here fails for that.
#pragma once

#include <string>
#include <vector>

#include "platform/file.h"

namespace mochi::platform {

/// Gives a new file the permissions, the access list and, as far as is allowed, the owner of the
/// file that it is made from. If a part cannot be copied, the permissions are narrowed, so that
/// nobody gains access.
void copy_permissions(const File& from, File& to);

/// For a file that takes another's place: the same and the extended attributes, with no access list
/// inherited from the folder. Returns what could not be carried over, as in "its owner".
std::vector<std::string> copy_all_attributes(const File& from, File& to);

void set_times(File& file, FileTime accessed, FileTime modified);

}  // namespace mochi::platform
