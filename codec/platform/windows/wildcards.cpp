#include "platform/windows/wildcards.h"

#include <algorithm>

#include "platform/names.h"
#include "platform/windows/calls.h"

namespace mochi::platform {
namespace {

std::wstring in_capitals(std::wstring text) {
  const int size = static_cast<int>(text.size());
  LCMapStringW(LOCALE_INVARIANT, LCMAP_UPPERCASE, text.data(), size, text.data(), size);
  return text;
}

/// The system's own matching tries short names too, so that *.aif would take a.aiff.
bool matches(std::wstring_view pattern, std::wstring_view name) {
  if (name.starts_with(L'.') && !pattern.starts_with(L'.')) return false;
  if (pattern == L"*.*") return true;  // As it has since DOS, dot or no dot.
  std::optional<std::wstring_view> after_star;
  std::wstring_view unclaimed;  // What the last star has left of the name.
  while (!name.empty()) {
    if (pattern.starts_with(L'*')) {
      after_star = pattern = pattern.substr(1);
      unclaimed = name;
    } else if (pattern.starts_with(L'?') || pattern.starts_with(name[0])) {
      name.remove_prefix(pattern[0] == L'?' && name.size() > 1 && IS_HIGH_SURROGATE(name[0]) ? 2
                                                                                             : 1);
      pattern.remove_prefix(1);
    } else if (after_star) {
      pattern = *after_star;
      name = unclaimed = unclaimed.substr(1);
    } else {
      return false;
    }
  }
  return pattern.find_first_not_of(L'*') == std::wstring_view::npos;
}

/// `start` is taken as it is, and `rest` may have wildcards.
void add_matches(const std::wstring& start, std::wstring_view rest, std::vector<Path>& paths) {
  const size_t wildcard = rest.find_first_of(L"*?");
  if (wildcard == std::wstring_view::npos) {
    if (const Path path = start + std::wstring(rest); id_of(path)) paths.push_back(path);
    return;
  }
  const size_t begin = rest.find_last_of(L"\\/:", wildcard) + 1;
  const size_t end = std::min(rest.find_first_of(L"\\/", wildcard), rest.size());
  const std::wstring folder = start + std::wstring(rest.substr(0, begin));
  const std::wstring part = in_capitals(std::wstring(rest.substr(begin, end - begin)));
  std::error_code ignored;
  for (const FolderEntry& entry : list_folder(folder, ignored)) {
    if (!matches(part, in_capitals(entry.name))) continue;
    // A name must not turn into an option.
    const bool needs_dot = folder.empty() && entry.name.native().starts_with(L'-');
    add_matches((needs_dot ? L".\\" : folder) + entry.name.native(), rest.substr(end), paths);
  }
}

}  // namespace

std::vector<Path> paths_matching(const std::wstring& pattern) {
  const size_t prefix = pattern.starts_with(kVerbatimPrefix) ? kVerbatimPrefix.size() : 0;
  std::vector<Path> paths;
  if (pattern.find_first_of(L"*?", prefix) != std::wstring::npos) {
    add_matches(pattern.substr(0, prefix), std::wstring_view(pattern).substr(prefix), paths);
  }
  return paths;
}

}  // namespace mochi::platform
