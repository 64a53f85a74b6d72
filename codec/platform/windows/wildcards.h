// Windows' shells leave * and ? to the program.
#pragma once

#include <vector>

#include "platform/file.h"

namespace mochi::platform {

/// The paths that match, in order; none if there is no wildcard. As in other systems' shells, one
/// may stand in any part of the path, and does not match a leading dot. Case does not count.
std::vector<Path> paths_matching(const std::wstring& pattern);

}  // namespace mochi::platform
