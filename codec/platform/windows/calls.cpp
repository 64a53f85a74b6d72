#include "platform/windows/calls.h"

#include <array>

namespace mochi::platform {
namespace {

constexpr int kDeviceHardwareError = 483;  // MinGW's headers lack it.

class WindowsCategory final : public std::error_category {
 public:
  const char* name() const noexcept override { return "windows"; }

  std::string message(int number) const override {
    std::array<wchar_t, 512> buffer;
    constexpr DWORD kOneLine =
        FORMAT_MESSAGE_FROM_SYSTEM | FORMAT_MESSAGE_IGNORE_INSERTS | FORMAT_MESSAGE_MAX_WIDTH_MASK;
    const DWORD size =
        FormatMessageW(kOneLine, nullptr, number, 0, buffer.data(), buffer.size(), nullptr);
    if (size == 0) return "Windows error " + std::to_string(number);
    const std::wstring_view text(buffer.data(), size);
    return utf8_from(text.substr(0, text.find_last_not_of(L". \r\n") + 1));
  }

  std::error_condition default_error_condition(int number) const noexcept override {
    switch (number) {
      case ERROR_FILE_NOT_FOUND:
      case ERROR_PATH_NOT_FOUND: return std::errc::no_such_file_or_directory;
      case ERROR_FILE_EXISTS:
      case ERROR_ALREADY_EXISTS: return std::errc::file_exists;
      case ERROR_CRC:
      case ERROR_SECTOR_NOT_FOUND:
      case ERROR_READ_FAULT:
      case ERROR_IO_DEVICE:
      case kDeviceHardwareError: return std::errc::io_error;
      default: return std::system_category().default_error_condition(number);
    }
  }
};

FileTime time_from(LARGE_INTEGER ticks) {
  return {ticks.QuadPart / kTicksPerSecond - kSecondsBefore1970,
          static_cast<uint32_t>(ticks.QuadPart % kTicksPerSecond * 100)};
}

uint64_t joined(DWORD high, DWORD low) { return uint64_t{high} << 32 | low; }

}  // namespace

std::error_code failure_from(DWORD number) {
  static const WindowsCategory category;
  return {static_cast<int>(number), category};
}

std::string utf8_from(std::wstring_view text) {
  std::string converted(3 * text.size(), '\0');
  converted.resize(WideCharToMultiByte(CP_UTF8, 0, text.data(), static_cast<int>(text.size()),
                                       converted.data(), static_cast<int>(converted.size()),
                                       nullptr, nullptr));
  return converted;
}

std::wstring system_path(const Path& path) {
  constexpr size_t kLongestPlainFolder = MAX_PATH - 13;  // Room for a name of 8.3 and a NUL.
  if (path.native().starts_with(kVerbatimPrefix)) return Path(path).make_preferred();
  std::wstring whole = fetch_text([&](wchar_t* into, DWORD size) {
    return GetFullPathNameW(path.c_str(), size, into, nullptr);
  });
  if (whole.size() <= kLongestPlainFolder || whole.starts_with(LR"(\\.\)")) return whole;
  return std::wstring(kVerbatimPrefix) +
         (whole.starts_with(LR"(\\)") ? L"UNC" + whole.substr(1) : whole);
}

OwnedHandle open_handle(const Path& path, DWORD access, DWORD disposition, DWORD attributes) {
  DWORD failure = 0;
  HANDLE handle = nullptr;
  {
    const std::wstring name = system_path(path);
    handle = CreateFileW(name.c_str(), access, kShareAll, nullptr, disposition,
                         FILE_FLAG_BACKUP_SEMANTICS | attributes, nullptr);
    failure = GetLastError();
  }
  SetLastError(failure);  // Freeing the name may have changed it.
  return own(handle);
}

HANDLE handle_of(StandardStream stream) {
  constexpr std::array kNumbers = {STD_INPUT_HANDLE, STD_OUTPUT_HANDLE, STD_ERROR_HANDLE};
  return GetStdHandle(kNumbers[static_cast<size_t>(stream)]);
}

std::optional<FileStatus> status_of_handle(HANDLE handle) {
  FileStatus status;
  if (GetFileType(handle) != FILE_TYPE_DISK) {
    status.kind = FileKind::kStream;
    return status;
  }
  BY_HANDLE_FILE_INFORMATION file;
  FILE_BASIC_INFO times;
  if (!GetFileInformationByHandle(handle, &file) ||
      !GetFileInformationByHandleEx(handle, FileBasicInfo, &times, sizeof times)) {
    // That is how a whole disk or volume answers.
    if (GetLastError() != ERROR_INVALID_FUNCTION && GetLastError() != ERROR_INVALID_PARAMETER) {
      return std::nullopt;
    }
    status.kind = FileKind::kDisk;
    return status;
  }
  status.id = {file.dwVolumeSerialNumber, joined(file.nFileIndexHigh, file.nFileIndexLow)};
  if (status.id.number == 0) {  // Some network disks do not number their files.
    status.id.number = std::hash<std::wstring>()(path_of_handle(handle));
  }
  if ((file.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY) != 0) status.kind = FileKind::kFolder;
  status.size = joined(file.nFileSizeHigh, file.nFileSizeLow);
  status.names = file.nNumberOfLinks;
  status.is_encrypted = (file.dwFileAttributes & FILE_ATTRIBUTE_ENCRYPTED) != 0;
  status.accessed = time_from(times.LastAccessTime);
  status.modified = time_from(times.LastWriteTime);
  status.changed = time_from(times.ChangeTime);
  return status;
}

std::wstring path_of_handle(HANDLE handle) {
  return fetch_text([&](wchar_t* into, DWORD size) {
    return GetFinalPathNameByHandleW(handle, into, size, FILE_NAME_NORMALIZED);
  });
}

}  // namespace mochi::platform
