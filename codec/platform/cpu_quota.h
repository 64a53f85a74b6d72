// How much processor time Linux's control groups allow, as in a container.
#pragma once

#include <functional>
#include <optional>
#include <string>

namespace mochi::platform {

/// Gives the start of a file, or "" if there is none.
using ReadText = std::function<std::string(const std::string& path)>;

/// The tightest quota of this process's group and those above it, in cores, rounded up.
std::optional<unsigned> cpu_quota(const ReadText& read);

}  // namespace mochi::platform
