#include "platform/names.h"

#include <algorithm>

#include "platform/windows/calls.h"

// After windows.h, which it needs.
#include <sddl.h>

namespace mochi::platform {
namespace {

std::error_code move_file(const Path& file, const Path& name) {
  const std::wstring from = system_path(file);
  const std::wstring to = system_path(name);
  return patiently(Patience::kForMoving,
                   [&] { return MoveFileExW(from.c_str(), to.c_str(), MOVEFILE_WRITE_THROUGH); });
}

/// Replaces even an open file in one step. It takes Windows 10 and NTFS.
bool move_as_posix_does(const Path& file, const Path& name) {
  constexpr auto kFileRenameInfoEx = static_cast<FILE_INFO_BY_HANDLE_CLASS>(22);
  constexpr BOOLEAN kReplaceWithPosixSemantics = 3;
  const std::wstring to = system_path(name);
  const size_t name_bytes = to.size() * sizeof(wchar_t);
  std::vector<uint8_t> request(sizeof(FILE_RENAME_INFO) + name_bytes);
  auto* const head = reinterpret_cast<FILE_RENAME_INFO*>(request.data());
  head->ReplaceIfExists = kReplaceWithPosixSemantics;  // The low byte of the flags.
  head->FileNameLength = static_cast<DWORD>(name_bytes);
  std::copy_n(reinterpret_cast<const uint8_t*>(to.data()), name_bytes,
              request.data() + offsetof(FILE_RENAME_INFO, FileName));
  const OwnedHandle handle = open_handle(file, DELETE);
  return handle && SetFileInformationByHandle(handle.get(), kFileRenameInfoEx, head,
                                              static_cast<DWORD>(request.size()));
}

/// Without Windows 10 and NTFS, an open file cannot be replaced, but it can be renamed out of the
/// way. It gets a visible name, so that a user would find it after a power cut.
std::error_code move_in_two_steps(const Path& file, const Path& name) {
  const Path aside = unique_name(folder_of(name) / "replaced-") += name.extension();
  const std::lock_guard lock(interrupt_delay());
  if (const std::error_code failure = move_file(name, aside)) return failure;
  if (const std::error_code failure = move_file(file, name)) {
    move_file(aside, name);
    return failure;
  }
  std::error_code ignored;
  remove_name(aside, ignored);
  return {};
}

bool is_read_only(const Path& path) {
  const DWORD flags = GetFileAttributesW(system_path(path).c_str());
  return flags != INVALID_FILE_ATTRIBUTES && (flags & FILE_ATTRIBUTE_READONLY) != 0;
}

/// A symbolic link or a junction, as opposed to, say, a file that is in the cloud.
bool is_link(const WIN32_FIND_DATAW& found) {
  return (found.dwFileAttributes & FILE_ATTRIBUTE_REPARSE_POINT) != 0 &&
         IsReparseTagNameSurrogate(found.dwReserved0);
}

/// Windows keeps restore points and deleted files in these, at the top of each volume.
bool is_systems_own(const wchar_t* name) {
  return _wcsicmp(name, L"System Volume Information") == 0 || _wcsicmp(name, L"$RECYCLE.BIN") == 0;
}

FolderEntry entry_from(const Path& folder, const WIN32_FIND_DATAW& found) {
  if (!is_link(found)) {
    const bool has_entries = (found.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY) != 0;
    return {found.cFileName, has_entries ? FileKind::kFolder : FileKind::kRegular};
  }
  std::error_code ignored;
  const std::optional<FileStatus> target = status_of(folder / found.cFileName, ignored);
  return {found.cFileName, target ? std::optional(target->kind) : std::nullopt, true};
}

/// As in "S-1-5-21-1000".
std::wstring own_user() {
  HANDLE opened = nullptr;
  if (!OpenProcessToken(GetCurrentProcess(), TOKEN_QUERY, &opened)) fail_to("identify", "the user");
  const OwnedHandle token(opened);
  struct {
    TOKEN_USER head;
    uint8_t room[SECURITY_MAX_SID_SIZE];
  } user;
  DWORD size = 0;
  wchar_t* text = nullptr;
  if (!GetTokenInformation(token.get(), TokenUser, &user, sizeof user, &size) ||
      !ConvertSidToStringSidW(user.head.User.Sid, &text)) {
    fail_to("identify", "the user");
  }
  std::wstring name = text;
  LocalFree(text);
  return name;
}

struct SearchCloser {
  void operator()(HANDLE search) const { FindClose(search); }
};

std::unique_ptr<void, SearchCloser> find_first(const std::wstring& pattern,
                                               WIN32_FIND_DATAW& found) {
  HANDLE search = FindFirstFileW(pattern.c_str(), &found);
  return {search == INVALID_HANDLE_VALUE ? nullptr : search, {}};
}

}  // namespace

std::optional<FileStatus> status_of(const Path& path, std::error_code& failure) {
  if (system_path(path).starts_with(LR"(\\.\pipe\)")) {  // Opening it would use up a connection.
    FileStatus pipe;
    pipe.kind = FileKind::kStream;
    return pipe;
  }
  const OwnedHandle handle = open_handle(path, FILE_READ_ATTRIBUTES);
  std::optional<FileStatus> status = handle ? status_of_handle(handle.get()) : std::nullopt;
  if (!status) failure = last_failure();
  return status;
}

bool is_link(const Path& path) {
  WIN32_FIND_DATAW found;
  return find_first(system_path(path), found) && is_link(found);
}

Path real_path(const Path& path, std::error_code& failure) {
  const OwnedHandle handle = open_handle(path, FILE_READ_ATTRIBUTES);
  failure = handle ? std::error_code() : last_failure();
  if (!handle) return {};
  const std::wstring real = path_of_handle(handle.get());
  if (real.empty()) return system_path(path);  // Some virtual disks cannot say.
  const std::wstring plain = real.substr(kVerbatimPrefix.size());
  return plain.starts_with(LR"(UNC\)") ? L'\\' + plain.substr(3) : plain;
}

std::vector<FolderEntry> list_folder(const Path& folder, std::error_code& failure) {
  const std::wstring pattern = system_path(folder / "*");
  std::vector<FolderEntry> entries;
  WIN32_FIND_DATAW found;
  const auto search = find_first(pattern, found);
  for (bool more = search != nullptr; more; more = FindNextFileW(search.get(), &found)) {
    const std::wstring_view name = found.cFileName;
    if (name == L"." || name == L".." || is_systems_own(found.cFileName)) continue;
    entries.push_back(entry_from(folder, found));
  }
  // An empty root folder lacks even "." and "..", so the search finds nothing.
  const bool is_whole = GetLastError() == (search ? ERROR_NO_MORE_FILES : ERROR_FILE_NOT_FOUND);
  failure = is_whole ? std::error_code() : last_failure();
  std::ranges::sort(entries, {}, &FolderEntry::name);
  return entries;
}

std::error_code obstacle_to_writing(const Path& path) {
  return patiently(Patience::kForOpening,
                   [&] { return open_handle(path, FILE_WRITE_DATA) != nullptr; });
}

bool names_standard_output(const Path& /*path*/) { return false; }

bool add_name(const Path& file, const Path& name, std::error_code& failure) {
  failure = move_file(file, name);
  return !failure;
}

void take_name(const Path& file, const Path& name, std::error_code& failure) {
  if (is_read_only(name)) {  // Not every file system sees to this.
    failure = failure_from(ERROR_ACCESS_DENIED);
    return;
  }
  const std::wstring from = system_path(file);
  const std::wstring to = system_path(name);
  failure = patiently(Patience::kForOpening, [&] {
    return MoveFileExW(from.c_str(), to.c_str(),
                       MOVEFILE_REPLACE_EXISTING | MOVEFILE_WRITE_THROUGH);
  });
  // The same failure stands for a file that is protected, and for one that is open. Waiting would
  // not help if it is we who have it open.
  if (failure != failure_from(ERROR_ACCESS_DENIED) || obstacle_to_writing(name)) return;
  failure = move_as_posix_does(file, name) ? std::error_code() : move_in_two_steps(file, name);
}

void remove_name(const Path& path, std::error_code& failure) {
  const std::wstring name = system_path(path);
  failure = patiently(is_read_only(path) ? Patience::kForOpening : Patience::kForMoving,
                      [&] { return DeleteFileW(name.c_str()); });
  if (failure == std::errc::no_such_file_or_directory) failure.clear();
}

void create_folder(const Path& path, std::error_code& failure) {
  const std::wstring name = system_path(path);
  failure = CreateDirectoryW(name.c_str(), nullptr) ? std::error_code() : last_failure();
  if (failure && is_folder(path)) failure.clear();
}

void sync_folder(const Path& folder) {
  // Renames are already written through. This flushes the folder too, if the disk allows it.
  if (const OwnedHandle handle = open_handle(folder, FILE_APPEND_DATA)) {
    FlushFileBuffers(handle.get());
  }
}

void create_private_folder(const Path& path) {
  // Full access for this user, which the contents inherit; nothing is inherited from the parent.
  const std::wstring rules = L"D:P(A;OICI;FA;;;" + own_user() + L")";
  const std::wstring name = system_path(path);
  SECURITY_ATTRIBUTES security = {sizeof security, nullptr, FALSE};
  const bool is_made =
      ConvertStringSecurityDescriptorToSecurityDescriptorW(
          rules.c_str(), SDDL_REVISION_1, &security.lpSecurityDescriptor, nullptr) &&
      CreateDirectoryW(name.c_str(), &security);
  const std::error_code failure = last_failure();
  LocalFree(security.lpSecurityDescriptor);
  if (!is_made) throw SystemError("create " + path.string(), failure);
}

}  // namespace mochi::platform
