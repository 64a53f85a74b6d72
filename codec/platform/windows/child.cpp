#include "platform/child.h"

#include <algorithm>
#include <array>
#include <bit>
#include <chrono>
#include <cstdio>

#include "platform/names.h"
#include "platform/windows/calls.h"

namespace mochi::platform {
namespace {

/// A program gets one line, which its C runtime splits. Backslashes are special only before a
/// quote.
std::wstring command_line_of(const std::vector<std::string>& words) {
  std::wstring line;
  for (const std::string& word : words) {
    line += line.empty() ? L"\"" : L" \"";
    size_t backslashes = 0;
    for (const wchar_t letter : Path(word).wstring()) {
      if (letter == L'"') line.append(backslashes + 1, L'\\');
      backslashes = letter == L'\\' ? backslashes + 1 : 0;
      line += letter;
    }
    line.append(backslashes, L'\\') += L'"';
  }
  return line;
}

OwnedHandle open_for_child(const Path& path, DWORD access) {
  const bool creates = !path.empty() && access == GENERIC_WRITE;
  OwnedHandle handle =
      open_handle(path.empty() ? "NUL" : path, access, creates ? CREATE_ALWAYS : OPEN_EXISTING);
  if (!handle || !SetHandleInformation(handle.get(), HANDLE_FLAG_INHERIT, HANDLE_FLAG_INHERIT)) {
    fail_to("open", "a file for a program");
  }
  return handle;
}

/// Holds a child and all that it starts to some cores. They end with it, or with an interrupt.
class Job {
 public:
  explicit Job(unsigned cores) : handle_(own(CreateJobObjectW(nullptr, nullptr))) {
    DWORD_PTR allowed = 0;
    DWORD_PTR all = 0;
    GetProcessAffinityMask(GetCurrentProcess(), &allowed, &all);
    // Drop the lowest cores first, as core 0 serves most devices.
    while (static_cast<unsigned>(std::popcount(allowed)) > cores) allowed &= allowed - 1;
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits{};
    limits.BasicLimitInformation.LimitFlags =
        JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE | (allowed != 0 ? JOB_OBJECT_LIMIT_AFFINITY : 0);
    limits.BasicLimitInformation.Affinity = allowed;
    SetInformationJobObject(handle_.get(), JobObjectExtendedLimitInformation, &limits,
                            sizeof limits);
    end_on_interrupt(handle_.get());
  }
  Job(const Job&) = delete;
  ~Job() { end_on_interrupt(nullptr); }

  void add(HANDLE process) { AssignProcessToJobObject(handle_.get(), process); }

 private:
  OwnedHandle handle_;
};

ChildEnding ending_from(DWORD status, double seconds) {
  constexpr DWORD kFirstException = 0xC0000000;
  constexpr DWORD kLastException = 0xCFFFFFFF;
  if (status < kFirstException || status > kLastException) {
    return {.seconds = seconds, .exit_status = static_cast<int>(status)};
  }
  std::array<char, 9> digits;
  std::snprintf(digits.data(), digits.size(), "%08lX", status);
  return {.seconds = seconds, .mishap = std::string("ended by the exception 0x") + digits.data()};
}

}  // namespace

ChildEnding run_child(const Launch& launch) {
  const std::vector<Path> programs = programs_named(launch.words[0]);
  const std::string cannot_start = "cannot start " + launch.words[0] + ": ";
  if (programs.empty()) {
    return {.mishap = cannot_start + failure_from(ERROR_FILE_NOT_FOUND).message()};
  }
  const OwnedHandle input = open_for_child(launch.input, GENERIC_READ);
  const OwnedHandle output = open_for_child(launch.output, GENERIC_WRITE);
  const OwnedHandle log = open_for_child(launch.log, GENERIC_WRITE);
  STARTUPINFOW streams{};
  streams.cb = sizeof streams;
  streams.dwFlags = STARTF_USESTDHANDLES;
  streams.hStdInput = input.get();
  streams.hStdOutput = output.get();
  streams.hStdError = log.get();
  std::wstring line = command_line_of(launch.words);
  Job job(launch.cores);

  const auto start = std::chrono::steady_clock::now();
  PROCESS_INFORMATION child;
  // The child is suspended until it is in the job. Its own process group keeps Ctrl-C from it.
  if (!CreateProcessW(programs[0].c_str(), line.data(), nullptr, nullptr, TRUE,
                      CREATE_SUSPENDED | CREATE_NEW_PROCESS_GROUP, nullptr, nullptr, &streams,
                      &child)) {
    const std::error_code failure = last_failure();
    return {.mishap = cannot_start + failure.message()};
  }
  const OwnedHandle process(child.hProcess);
  const OwnedHandle thread(child.hThread);
  job.add(process.get());
  ResumeThread(thread.get());
  DWORD status = 0;
  if (WaitForSingleObject(process.get(), INFINITE) != WAIT_OBJECT_0 ||
      !GetExitCodeProcess(process.get(), &status)) {
    fail_to("wait for", "a program");
  }
  const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
  return ending_from(status, taken.count());
}

/// Only an .exe counts: a batch file would bring in a shell.
std::vector<Path> programs_named(const std::string& name) {
  Path file = name;
  if (lstrcmpiW(file.extension().c_str(), L".exe") != 0) file += ".exe";
  if (file.has_parent_path()) return is_file(file) ? std::vector{file} : std::vector<Path>();
  std::wstring folders = fetch_text(
      [](wchar_t* into, DWORD size) { return GetEnvironmentVariableW(L"PATH", into, size); });
  std::erase(folders, L'"');
  std::vector<Path> programs;
  for (size_t start = 0; start < folders.size();) {
    const size_t end = std::min(folders.find(L';', start), folders.size());
    const Path path = folders.substr(start, end - start) / file;
    if (end > start && is_file(path)) programs.emplace_back(system_path(path));
    start = end + 1;
  }
  return programs;
}

}  // namespace mochi::platform
