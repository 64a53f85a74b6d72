#include "platform/attributes.h"

#include <sys/xattr.h>
#include <unistd.h>

#ifdef __APPLE__
#include <sys/acl.h>
#endif

#include <optional>

#include "platform/posix/calls.h"

namespace mochi::platform {
namespace {

/// What becomes of an access list that a new file has from its folder, if the old file has none.
enum class InheritedList : uint8_t { kKeep, kRemove };

/// The result of a call that fills a buffer, and that gives the size for an empty one.
template <class Call>
std::optional<std::string> fetch(const Call& call) {
  const ssize_t size = call(nullptr, 0);
  if (size < 0) return std::nullopt;
  std::string bytes(static_cast<size_t>(size), '\0');
  const ssize_t count = size == 0 ? 0 : call(bytes.data(), bytes.size());
  if (count < 0) return std::nullopt;
  bytes.resize(static_cast<size_t>(count));
  return bytes;
}

#ifdef __APPLE__

std::optional<std::string> attribute_names(int file) {
  return fetch([&](char* into, size_t size) { return flistxattr(file, into, size, 0); });
}

std::optional<std::string> attribute(int file, const char* name) {
  return fetch([&](char* into, size_t size) { return fgetxattr(file, name, into, size, 0, 0); });
}

bool set_attribute(int file, const char* name, const std::string& value) {
  return fsetxattr(file, name, value.data(), value.size(), 0, 0) == 0;
}

bool copy_access_list(int from, int to, InheritedList inherited) {
  acl_t list = acl_get_fd_np(from, ACL_TYPE_EXTENDED);
  if (list == nullptr && inherited == InheritedList::kKeep) return true;
  const bool had_list = list != nullptr;
  if (!had_list) list = acl_init(0);
  const bool is_set =
      acl_set_fd_np(to, list, ACL_TYPE_EXTENDED) == 0 || (!had_list && errno == ENOTSUP);
  acl_free(list);
  return is_set;
}

#else

std::optional<std::string> attribute_names(int file) {
  return fetch([&](char* into, size_t size) { return flistxattr(file, into, size); });
}

std::optional<std::string> attribute(int file, const char* name) {
  return fetch([&](char* into, size_t size) { return fgetxattr(file, name, into, size); });
}

bool set_attribute(int file, const char* name, const std::string& value) {
  return fsetxattr(file, name, value.data(), value.size(), 0) == 0;
}

bool copy_access_list(int from, int to, InheritedList inherited) {
  constexpr const char* kName = "system.posix_acl_access";
  const auto has_none = [] { return errno == ENODATA || errno == ENOTSUP; };
  if (const auto list = attribute(from, kName)) return set_attribute(to, kName, *list);
  return has_none() &&
         (inherited == InheritedList::kKeep || fremovexattr(to, kName) == 0 || has_none());
}

#endif

/// Extended attributes that are not copied. The access list is copied separately, and the security
/// attributes are valid only for the old file's exact bytes.
bool is_left_behind(std::string_view name) {
  return name == "system.posix_acl_access" || name == "security.capability" ||
         name == "security.ima" || name == "security.evm";
}

void copy_extended_attributes(int from, int to, std::vector<std::string>& lost) {
  const std::optional<std::string> names = attribute_names(from);
  if (!names) {
    if (errno != ENOTSUP) lost.emplace_back("its extended attributes");
    return;
  }
  for (size_t start = 0; start < names->size();) {
    const std::string name = names->c_str() + start;  // Each ends with a NUL.
    start += name.size() + 1;
    if (is_left_behind(name)) continue;
    const std::optional<std::string> value = attribute(from, name.c_str());
    if (!value ||
        (attribute(to, name.c_str()) != value && !set_attribute(to, name.c_str(), *value))) {
      lost.push_back("its extended attribute " + name);
    }
  }
}

void copy_access(int from, int to, InheritedList inherited, std::vector<std::string>& lost) {
  struct stat old {};
  struct stat now {};
  if (fstat(from, &old) != 0 || fstat(to, &now) != 0) {
    lost.emplace_back("its permissions");
    return;
  }
  constexpr auto kSameOwner = static_cast<uid_t>(-1);
  constexpr auto kSameGroup = static_cast<gid_t>(-1);
  mode_t mode = old.st_mode & 0777;
  if (now.st_gid != old.st_gid && fchown(to, kSameOwner, old.st_gid) != 0) {
    lost.emplace_back("its group");
    // With another group, users move between "group" and "others", so each class gets only the
    // rights that both had.
    const mode_t shared = mode & (mode >> 3) & 07;
    mode = (mode & 0700) | shared << 3 | shared;
  }
  if (!copy_access_list(from, to, inherited)) {
    lost.emplace_back("its access list");
    mode &= 0700;  // The list may have shut out anyone.
  }
  if (fchmod(to, mode) != 0 && (now.st_mode & 0777) != mode) lost.emplace_back("its permissions");
  if (now.st_uid != old.st_uid && fchown(to, old.st_uid, kSameGroup) != 0) {
    lost.emplace_back("its owner");
  }
}

timespec to_timespec(FileTime time) {
  timespec converted{};
  converted.tv_sec = static_cast<time_t>(time.seconds);
  converted.tv_nsec = time.nanoseconds;
  return converted;
}

}  // namespace

void copy_permissions(const File& from, File& to) {
  std::vector<std::string> lost;
  copy_access(descriptor_of(from), descriptor_of(to), InheritedList::kKeep, lost);
}

std::vector<std::string> copy_all_attributes(const File& from, File& to) {
  std::vector<std::string> lost;
  // Extended attributes go first: setting them needs the right to write, which the old file's
  // permissions may take away.
  copy_extended_attributes(descriptor_of(from), descriptor_of(to), lost);
  copy_access(descriptor_of(from), descriptor_of(to), InheritedList::kRemove, lost);
  return lost;
}

void set_times(File& file, FileTime accessed, FileTime modified) {
  const timespec times[2] = {to_timespec(accessed), to_timespec(modified)};
  futimens(descriptor_of(file), times);
}

}  // namespace mochi::platform
