#include "containers/tags/tag_collector.h"

#include <algorithm>
#include <unordered_set>

#include "metadata/charset.h"
#include "metadata/text.h"

namespace mochi::containers {
namespace {

// Limits on what is imported. They leave room in FLAC's blocks for the user's own tags, and lose
// nothing, as the kept chunks hold everything anyway.
constexpr size_t kMostTagBytes = size_t{8} << 20;
constexpr size_t kMostImportedTags = kMaxTags / 2;
constexpr size_t kLongestTagKey = 255;
constexpr size_t kMostPictureBytes = size_t{64} << 20;
constexpr size_t kMostPictures = 256;
constexpr size_t kMostParsedBytes = size_t{16} << 20;
/// A byte of a code page takes up to three in UTF-8.
constexpr size_t kMostGrowth = 3;

/// In UTF-8 if it was in Unicode, and else as it was.
std::string clean_value(std::string_view text) {
  // What follows the NUL in a field of fixed size is arbitrary, and must not decide the encoding.
  const size_t nul = text.find('\0');
  const bool may_be_wide = nul <= 1 || text.starts_with("\xFF\xFE") || text.starts_with("\xFE\xFF");
  if (!may_be_wide) text = text.substr(0, nul);
  std::optional<std::string> unicode = from_unicode(text);
  std::string value = unicode ? std::move(*unicode) : std::string(without_utf8_mark(text));
  value.resize(std::min(value.find('\0'), value.size()));
  value.resize(value.find_last_not_of(' ') + 1);
  return value;
}

size_t most_utf8_bytes(std::string_view value) {
  return value.size() * (is_utf8(value) ? 1 : kMostGrowth);
}

void drop_repeats(std::vector<std::string>& tags) {
  std::vector<std::string> kept;
  kept.reserve(tags.size());  // So that the views stay valid.
  std::unordered_set<std::string_view> seen;
  for (std::string& tag : tags) {
    if (!seen.contains(tag)) seen.insert(kept.emplace_back(std::move(tag)));
  }
  tags = std::move(kept);
}

}  // namespace

void TagCollector::add(std::string_view key, std::string_view text) {
  if (key.size() > kLongestTagKey || !is_valid_key(key)) return pass_over();
  // The format has the channel mask, and a tag of this name would override it.
  if (key == kChannelMaskKey) return;
  if (text.size() > kMostTagBytes) return pass_over();
  const std::string value = clean_value(text);
  if (value.empty()) return;
  const size_t size = 4 + key.size() + 1 + most_utf8_bytes(value);
  if (text_bytes_ + size > kMostTagBytes || tags_.size() + overruled_.size() == kMostImportedTags) {
    return pass_over();
  }
  text_bytes_ += size;
  const bool is_overruled = settled_keys_.contains(key);
  if (!is_overruled) current_keys_.emplace(key);
  (is_overruled ? overruled_ : tags_).push_back(std::string(key) + '=' + value);
}

void TagCollector::add(Picture picture) {
  picture.description = clean_value(picture.description);
  if (std::ranges::find(pictures_, picture) != pictures_.end()) return;
  const size_t size = picture_block_bytes(picture) - picture.description.size() +
                      most_utf8_bytes(picture.description);
  if (size > kMaxBlockBytes || picture_bytes_ + size > kMostPictureBytes ||
      pictures_.size() == kMostPictures) {
    return pass_over();
  }
  picture_bytes_ += size;
  pictures_.push_back(std::move(picture));
}

bool TagCollector::can_afford(size_t bytes) {
  const bool is_affordable = bytes <= kMostParsedBytes - parsed_bytes_ &&
                             tags_.size() + overruled_.size() < kMostImportedTags;
  if (is_affordable) {
    parsed_bytes_ += bytes;
  } else {
    pass_over();
  }
  return is_affordable;
}

/// Converts all text that is not Unicode, and returns the note about its code page. Keys are left
/// out of the guess, as their Latin letters would sway it.
std::string TagCollector::decode_text() {
  std::vector<std::pair<std::string*, size_t>> fields;  // Each with where its text starts.
  std::string joined;
  const auto gather = [&](std::string& field, size_t start) {
    if (is_utf8(field)) return;
    fields.emplace_back(&field, start);
    joined.append(field, start) += '\0';
  };
  for (std::string& tag : tags_) gather(tag, tag.find('=') + 1);
  for (Picture& picture : pictures_) gather(picture.description, 0);
  const bool is_any_kept = !fields.empty();
  for (std::string& tag : overruled_) gather(tag, tag.find('=') + 1);
  if (fields.empty()) return {};

  const DecodedText decoded = decode_legacy_text(joined, charset_, declared_charset_);
  std::string_view rest = decoded.text;
  for (const auto& [field, start] : fields) {
    field->replace(start, std::string::npos, take_until(rest, std::string_view("\0", 1)));
  }
  return is_any_kept ? decoded.note : "";
}

ImportedTags TagCollector::finish() {
  ImportedTags found;
  if (why_passed_over_ != nullptr) {
    found.notes.push_back({NoteCode::kLostMetadata, why_passed_over_});
  }
  if (std::string note = decode_text(); !note.empty()) {
    found.notes.push_back({NoteCode::kGuessedCodePage, std::move(note)});
  }
  drop_repeats(tags_);
  found.has_leftovers = has_leftovers_ || !says_all_of(tags_, overruled_);
  found.metadata.tags = std::move(tags_);
  for (Picture& picture : pictures_) {
    found.metadata.blocks.push_back(write_picture(std::exchange(picture, {})));
  }
  return found;
}

}  // namespace mochi::containers
