#include "metadata/metadata.h"

#include <algorithm>

#include "metadata/text.h"

namespace mochi {
namespace {

char fold_case(char letter) {
  return letter >= 'a' && letter <= 'z' ? static_cast<char>(letter - 'a' + 'A') : letter;
}

/// Whether `part` is `tag` cut to fit a field, or between words: "3" is not short for "31".
bool is_short_for(std::string_view part, std::string_view tag) {
  constexpr size_t kShortestField = 28;  // ID3v1's comment.
  constexpr std::string_view kSeparators = " \t\r\n-/,;";
  return tag.starts_with(part) &&
         (tag.size() == part.size() || part.size() > part.find('=') + kShortestField ||
          kSeparators.find(tag[part.size()]) != std::string_view::npos);
}

}  // namespace

bool is_valid_key(std::string_view key) {
  return !key.empty() && std::all_of(key.begin(), key.end(), [](char letter) {
    return letter >= ' ' && letter <= '~' && letter != '=';
  });
}

bool has_key(std::string_view tag, std::string_view key) {
  return tag.size() > key.size() && tag[key.size()] == '=' &&
         std::equal(key.begin(), key.end(), tag.begin(),
                    [](char a, char b) { return fold_case(a) == fold_case(b); });
}

std::string squeezed_key(std::string_view key) {
  std::string squeezed = upper_case(key);
  std::erase_if(squeezed,
                [](char letter) { return letter == ' ' || letter == '-' || letter == '_'; });
  return squeezed;
}

std::optional<std::string_view> find_tag(const Metadata& metadata, std::string_view key) {
  for (const std::string_view tag : metadata.tags) {
    if (has_key(tag, key)) return tag.substr(key.size() + 1);
  }
  return std::nullopt;
}

void remove_tags(Metadata& metadata, std::string_view key) {
  std::erase_if(metadata.tags, [&](const std::string& tag) { return has_key(tag, key); });
}

void set_tags(Metadata& metadata, const std::vector<std::string>& tags) {
  for (const std::string_view tag : tags) remove_tags(metadata, tag.substr(0, tag.find('=')));
  metadata.tags.insert(metadata.tags.end(), tags.begin(), tags.end());
}

std::optional<uint64_t> time_reference(const Metadata& metadata) {
  return whole_number(find_tag(metadata, kTimeReferenceKey).value_or(""));
}

ValuesByKey values_by_key(const std::vector<std::string>& tags) {
  ValuesByKey grouped;
  for (std::string_view tag : tags) {
    const std::string key = upper_case(take_until(tag, "="));
    const bool is_text = !tag.empty() && is_utf8(tag) && tag.find('\0') == std::string_view::npos;
    if (is_text && is_valid_key(key) && key != kChannelMaskKey) grouped[key].push_back(tag);
  }
  return grouped;
}

bool says_all_of(const std::vector<std::string>& tags, const std::vector<std::string>& others) {
  if (others.empty()) return true;
  std::vector<std::string_view> sorted(tags.begin(), tags.end());
  std::ranges::sort(sorted);
  return std::ranges::all_of(others, [&](std::string_view other) {
    const auto found = std::ranges::lower_bound(sorted, other);
    return found != sorted.end() && is_short_for(other, *found);
  });
}

}  // namespace mochi
