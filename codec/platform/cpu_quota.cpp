#include "platform/cpu_quota.h"

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <string_view>

namespace mochi::platform {
namespace {

/// Takes the text before the next `separator` off `text`.
std::string_view take_field(std::string_view& text, char separator) {
  const std::string_view field = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(field.size() + 1, text.size()));
  return field;
}

/// 0 for "max" and "-1", which mean that there is no quota.
uint64_t microseconds(std::string_view text) {
  uint64_t value = 0;
  std::from_chars(text.data(), text.data() + text.size(), value);
  return value;
}

std::optional<unsigned> quota_of_group(const ReadText& read, const std::string& group, bool is_v2) {
  const std::string folder = (is_v2 ? "/sys/fs/cgroup" : "/sys/fs/cgroup/cpu") + group;
  const std::string text = read(folder + (is_v2 ? "/cpu.max" : "/cpu.cfs_quota_us"));
  std::string_view rest = text;
  const uint64_t quota = microseconds(take_field(rest, ' '));
  if (quota == 0) return std::nullopt;
  const uint64_t period =
      is_v2 ? microseconds(rest) : microseconds(read(folder + "/cpu.cfs_period_us"));
  if (period == 0) return std::nullopt;
  return static_cast<unsigned>(std::min<uint64_t>((quota - 1) / period + 1, UINT16_MAX));
}

}  // namespace

std::optional<unsigned> cpu_quota(const ReadText& read) {
  std::optional<unsigned> tightest;
  const std::string memberships = read("/proc/self/cgroup");
  for (std::string_view lines = memberships; !lines.empty();) {
    std::string_view line = take_field(lines, '\n');  // Such as "4:cpu,cpuacct:/a/b" or "0::/a/b".
    take_field(line, ':');
    const std::string controllers(take_field(line, ':'));
    const bool is_v2 = controllers.empty();
    if (!is_v2 && ("," + controllers + ",").find(",cpu,") == std::string::npos) continue;
    // A container may see its own group as the root, so the walk goes all the way up.
    for (std::string group(line == "/" ? "" : line);; group.resize(group.rfind('/'))) {
      if (const std::optional<unsigned> cores = quota_of_group(read, group, is_v2)) {
        tightest = std::min(*cores, tightest.value_or(*cores));
      }
      if (!group.starts_with('/')) break;
    }
  }
  return tightest;
}

}  // namespace mochi::platform
