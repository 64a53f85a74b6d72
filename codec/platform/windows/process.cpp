#include "platform/process.h"

#include <algorithm>
#include <cctype>
#include <new>

#include "platform/interrupts.h"
#include "platform/windows/calls.h"
#include "platform/windows/wildcards.h"

/// The C runtime's way to the words of wmain. CommandLineToArgvW would load the whole shell.
// NOLINTNEXTLINE(bugprone-reserved-identifier)
extern "C" int __wgetmainargs(int* count, wchar_t*** words, wchar_t*** environment,
                              int expands_wildcards, int* new_mode);

namespace mochi::platform {
namespace {

/// "flac" for C:\Tools\FLAC.EXE, as other systems would have it.
std::string plain_name(const Path& program) {
  std::string name = utf8_from(program.filename().native());
  std::ranges::transform(name, name.begin(), [](unsigned char letter) {
    return static_cast<char>(std::tolower(letter));
  });
  if (name.ends_with(".exe")) name.resize(name.size() - 4);
  return name;
}

}  // namespace

/// Ignores main's arguments: they have been through a code page, which loses most of Unicode.
std::vector<std::string> start_program(int /*count*/, char** /*words*/) {
  SetErrorMode(SEM_FAILCRITICALERRORS);  // An empty drive is an error, not a dialog.
  handle_interrupts();
  int count = 0;
  wchar_t** words = nullptr;
  wchar_t** environment = nullptr;
  int new_mode = 0;
  if (__wgetmainargs(&count, &words, &environment, 0, &new_mode) != 0) throw std::bad_alloc();
  if (count == 0) return {};
  std::vector<std::string> line = {plain_name(words[0])};
  for (const std::wstring word : std::span(words + 1, words + count)) {
    std::vector<Path> paths = word.starts_with(L'-') ? std::vector<Path>() : paths_matching(word);
    if (paths.empty()) line.push_back(utf8_from(word));
    for (const Path& path : paths) line.push_back(utf8_from(path.native()));
  }
  return line;
}

size_t spare_file_handles(size_t enough) { return enough; }  // A process may have millions.

std::optional<std::string> locale_charset() {
  return GetACP() == CP_UTF8 ? "UTF-8" : "CP" + std::to_string(GetACP());
}

std::optional<Path> own_program() {
  const std::wstring path =
      fetch_text([](wchar_t* into, DWORD size) { return GetModuleFileNameW(nullptr, into, size); });
  return path.empty() ? std::nullopt : std::optional<Path>(path);
}

}  // namespace mochi::platform
