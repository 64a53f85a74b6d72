// What the Windows implementations share.
#pragma once

#define WIN32_LEAN_AND_MEAN
#ifndef NOMINMAX
#define NOMINMAX
#endif
#include <windows.h>

#include <memory>
#include <mutex>
#include <string>
#include <string_view>
#include <system_error>

#include "platform/file.h"

namespace mochi::platform {

/// Its message is UTF-8, and it compares with std::errc.
std::error_code failure_from(DWORD number);
inline std::error_code last_failure() { return failure_from(GetLastError()); }

/// Throws what GetLastError says. The arguments are views, since an allocation could change it.
[[noreturn]] inline void fail_to(std::string_view verb, std::string_view object) {
  const std::error_code code = last_failure();
  throw SystemError(std::string(verb) + " " + std::string(object), code);
}

/// What is not valid becomes U+FFFD.
std::string utf8_from(std::wstring_view text);

/// The result of a call that fills a buffer and returns the length, or else the size that it needs.
/// It is empty if the call fails.
template <class Call>
std::wstring fetch_text(const Call& call) {
  std::wstring text(MAX_PATH, L'\0');
  for (;;) {
    const DWORD size = call(text.data(), static_cast<DWORD>(text.size()));
    const bool fits = size < text.size();
    text.resize(fits ? size : size + 1);
    if (fits) return text;
  }
}

inline constexpr std::wstring_view kVerbatimPrefix = LR"(\\?\)";

/// An absolute path, in the form that lifts the limit of MAX_PATH if it is long.
std::wstring system_path(const Path& path);

struct HandleCloser {
  void operator()(HANDLE handle) const { CloseHandle(handle); }
};
using OwnedHandle = std::unique_ptr<void, HandleCloser>;

/// Null for a failure, whichever way the call marks one.
inline OwnedHandle own(HANDLE handle) {
  return OwnedHandle(handle == INVALID_HANDLE_VALUE ? nullptr : handle);
}

/// As on other systems, an open file can be read, written, renamed and removed by others.
inline constexpr DWORD kShareAll = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;

/// Opens folders too. `attributes` are for a file that it creates.
OwnedHandle open_handle(const Path& path, DWORD access, DWORD disposition = OPEN_EXISTING,
                        DWORD attributes = 0);

/// Which failures may be a scanner's doing, and so worth another try.
enum class Patience : uint8_t {
  kForOpening,
  /// Moving or deleting a file that is open is also refused as ERROR_ACCESS_DENIED.
  kForMoving,
};

/// Repeats `call` for up to a second. Virus scanners and indexers open every file that changes for
/// a moment, and let nobody write or move it meanwhile.
template <class Call>
std::error_code patiently(Patience patience, const Call& call) {
  constexpr DWORD kLongestPauseMs = 512;
  for (DWORD pause = 1; !call(); pause *= 2) {
    const DWORD cause = GetLastError();
    const bool may_pass = cause == ERROR_SHARING_VIOLATION ||
                          (cause == ERROR_ACCESS_DENIED && patience == Patience::kForMoving);
    if (!may_pass || pause > kLongestPauseMs) return failure_from(cause);
    Sleep(pause);
  }
  return {};
}

// NOLINTNEXTLINE(performance-no-int-to-ptr): that is what a handle is.
inline HANDLE handle_of(const File& file) { return reinterpret_cast<HANDLE>(file.handle()); }
HANDLE handle_of(StandardStream stream);

std::optional<FileStatus> status_of_handle(HANDLE handle);
/// With kVerbatimPrefix, or empty if the system cannot say.
std::wstring path_of_handle(HANDLE handle);

/// Windows counts time in ticks of 100 ns since 1601.
inline constexpr int64_t kTicksPerSecond = 10'000'000;
inline constexpr int64_t kSecondsBefore1970 = 11'644'473'600;

bool is_console(HANDLE handle);
/// Takes UTF-8, whatever the console's code page, and does not allocate.
bool write_console(HANDLE console, std::string_view text) noexcept;

/// Hold this to delay an interrupt's cleanup, which takes the mutex and never releases it.
std::mutex& interrupt_delay();
/// An interrupt ends the processes of this job before it cleans up. Null is no job.
void end_on_interrupt(HANDLE job);

}  // namespace mochi::platform
