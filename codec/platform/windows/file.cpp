#include "platform/file.h"

#include <algorithm>

#include "platform/names.h"
#include "platform/windows/calls.h"

// After windows.h, which it needs.
#include <winternl.h>

namespace mochi::platform {
namespace {

/// Network disks refuse much more at once.
DWORD transfer_size(size_t wanted) { return std::min<size_t>(wanted, size_t{16} << 20); }

File::Handle released(OwnedHandle handle) {
  return reinterpret_cast<File::Handle>(handle.release());
}

std::optional<uint64_t> file_pointer(HANDLE handle) {
  LARGE_INTEGER offset;
  if (!SetFilePointerEx(handle, {}, &offset, FILE_CURRENT)) return std::nullopt;
  return offset.QuadPart;
}

/// An offset to read or write at. That moves the file pointer, so this puts it back.
class Detour : public OVERLAPPED {
 public:
  Detour(HANDLE file, uint64_t offset) : OVERLAPPED{}, file_(file), home_(file_pointer(file)) {
    Offset = static_cast<DWORD>(offset);
    OffsetHigh = static_cast<DWORD>(offset >> 32);
  }
  Detour(const Detour&) = delete;
  ~Detour() {
    if (!home_) return;
    SetFilePointerEx(file_, {.QuadPart = static_cast<LONGLONG>(*home_)}, nullptr, FILE_BEGIN);
  }

 private:
  HANDLE file_;
  std::optional<uint64_t> home_;
};

size_t read_some(const File& file, std::span<uint8_t> into, OVERLAPPED* place) {
  DWORD count = 0;
  if (ReadFile(handle_of(file), into.data(), transfer_size(into.size()), &count, place)) {
    return count;
  }
  const DWORD cause = GetLastError();
  if (cause != ERROR_HANDLE_EOF && cause != ERROR_BROKEN_PIPE && cause != ERROR_MORE_DATA) {
    fail_to("read", file.name());
  }
  return count;
}

size_t write_some(const File& file, std::span<const uint8_t> bytes, OVERLAPPED* place) {
  DWORD count = 0;
  if (!WriteFile(handle_of(file), bytes.data(), transfer_size(bytes.size()), &count, place)) {
    fail_to("write", file.name());
  }
  return count;
}

bool only_appends(HANDLE handle) {
  PUBLIC_OBJECT_BASIC_INFORMATION object{};
  return NtQueryObject(handle, ObjectBasicInformation, &object, sizeof object, nullptr) >= 0 &&
         (object.GrantedAccess & (FILE_APPEND_DATA | FILE_WRITE_DATA)) == FILE_APPEND_DATA;
}

}  // namespace

File File::open_to_read(const Path& path, std::string name) {
  OwnedHandle handle = open_handle(path, GENERIC_READ);
  // As for a wildcard that matched nothing: no file can have such a name.
  if (!handle && GetLastError() == ERROR_INVALID_NAME) SetLastError(ERROR_FILE_NOT_FOUND);
  if (!handle) fail_to("open", name);
  return {released(std::move(handle)), std::move(name)};
}

File File::open_to_write(const Path& path, std::string name) {
  OwnedHandle handle;
  const std::error_code failure = patiently(Patience::kForOpening, [&] {
    handle = open_handle(path, GENERIC_WRITE);
    return handle != nullptr;
  });
  if (failure) throw SystemError("open " + name, failure);
  const std::optional<FileStatus> status = status_of_handle(handle.get());
  if (status && status->kind == FileKind::kFolder) {
    throw SystemError("open " + name, std::make_error_code(std::errc::is_a_directory));
  }
  return {released(std::move(handle)), std::move(name)};
}

/// The file starts with its folder's access list whatever the audience: many shares do not let one
/// change a list, and a narrower one would then stay for good.
std::optional<File> File::create(const Path& path, Audience audience, std::string name) {
  OwnedHandle handle = open_handle(path, GENERIC_READ | GENERIC_WRITE, CREATE_NEW,
                                   audience == Audience::kKeyHolder ? FILE_ATTRIBUTE_ENCRYPTED : 0);
  if (handle) return File(released(std::move(handle)), std::move(name));
  if (last_failure() != std::errc::file_exists) fail_to("create", name);
  return std::nullopt;
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): other systems keep the name.
std::optional<File> File::create_nameless(const Path&, Audience, std::string) {
  return std::nullopt;
}

File File::create_temporary(std::string name) {
  const Path folder =
      fetch_text([](wchar_t* into, DWORD size) { return GetTempPathW(size, into); });
  const std::wstring path = system_path(unique_name(folder / "mochi-"));
  OwnedHandle handle =
      own(CreateFileW(path.c_str(), GENERIC_READ | GENERIC_WRITE, 0, nullptr, CREATE_NEW,
                      FILE_ATTRIBUTE_TEMPORARY | FILE_FLAG_DELETE_ON_CLOSE, nullptr));
  if (!handle) fail_to("create", name);
  return {released(std::move(handle)), std::move(name)};
}

File File::standard(StandardStream stream, std::string name) {
  return {reinterpret_cast<Handle>(handle_of(stream)), std::move(name), /*is_owned=*/false};
}

File::~File() {
  if (is_owned_ && handle_ != kClosed) CloseHandle(handle_of(*this));
}

size_t File::read(std::span<uint8_t> into) {
  for (;;) {
    const size_t count = read_some(*this, into, nullptr);
    // A pipe passes on a write of no bytes, and that is not its end.
    if (count > 0 || into.empty() ||
        !PeekNamedPipe(handle_of(*this), nullptr, 0, nullptr, nullptr, nullptr)) {
      return count;
    }
  }
}

size_t File::read_at(uint64_t offset, std::span<uint8_t> into) const {
  Detour place(handle_of(*this), offset);
  return read_some(*this, into, &place);
}

void File::write(std::span<const uint8_t> bytes) {
  if (is_standard() && is_console(handle_of(*this))) {
    const std::string_view text(reinterpret_cast<const char*>(bytes.data()), bytes.size());
    if (!write_console(handle_of(*this), text)) fail_to("write", name_);
    return;
  }
  while (!bytes.empty()) bytes = bytes.subspan(write_some(*this, bytes, nullptr));
}

void File::write_at(uint64_t offset, std::span<const uint8_t> bytes) {
  for (size_t done = 0; done < bytes.size();) {
    Detour place(handle_of(*this), offset + done);
    done += write_some(*this, bytes.subspan(done), &place);
  }
}

void File::sync() {
  if (!FlushFileBuffers(handle_of(*this))) fail_to("write", name_);
}

void File::close() {
  if (!is_owned_) return;
  HANDLE handle = handle_of(*this);
  handle_ = kClosed;
  if (!CloseHandle(handle)) fail_to("write", name_);
}

void File::check_writes() {}  // Closing has nothing to add to what the writes said.

bool File::try_lock() const {
  OVERLAPPED place{};
  place.Offset = static_cast<DWORD>(kLockedByte);
  place.OffsetHigh = static_cast<DWORD>(kLockedByte >> 32);
  constexpr DWORD kAloneOrNotAtAll = LOCKFILE_EXCLUSIVE_LOCK | LOCKFILE_FAIL_IMMEDIATELY;
  return LockFileEx(handle_of(*this), kAloneOrNotAtAll, 0, 1, 0, &place) ||
         GetLastError() != ERROR_LOCK_VIOLATION;
}

void sleep_for(std::chrono::milliseconds time) { Sleep(static_cast<DWORD>(time.count())); }

FileStatus File::status() const {
  const std::optional<FileStatus> status = status_of_handle(handle_of(*this));
  if (!status) fail_to("open", name_);
  return *status;
}

std::optional<uint64_t> File::position() const {
  return only_appends(handle_of(*this)) ? std::nullopt : file_pointer(handle_of(*this));
}

Path File::alias() const { return path_of_handle(handle_of(*this)); }

}  // namespace mochi::platform
