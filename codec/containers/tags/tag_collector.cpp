#include "containers/tags/tag_collector.h"

#include <algorithm>

#include "metadata/text.h"

namespace mochi::containers {
namespace {

// The kept chunks hold everything anyway. These leave room in the blocks for the user's own.
constexpr size_t kMostTagBytes = size_t{8} << 20;
constexpr size_t kLongestTagKey = 255;
constexpr size_t kMostPictureBytes = size_t{64} << 20;
constexpr size_t kMostPictures = 256;

std::string clean_value(std::string_view text) {
  // What follows the NUL in a field of fixed size is arbitrary, and must not decide the encoding.
  const size_t nul = text.find('\0');
  const bool may_be_wide = nul <= 1 || text.starts_with("\xFF\xFE") || text.starts_with("\xFE\xFF");
  std::string value = to_utf8(may_be_wide ? text : text.substr(0, nul));
  value.resize(std::min(value.find('\0'), value.size()));
  value.resize(value.find_last_not_of(' ') + 1);
  return value;
}

}  // namespace

void TagCollector::add(std::string_view key, std::string_view text) {
  if (key.size() > kLongestTagKey || !is_valid_key(key)) return pass_over();
  // The format has the channel mask, and a tag of this name would override it.
  if (settled_keys_.contains(key) || key == "WAVEFORMATEXTENSIBLE_CHANNEL_MASK") return;
  if (text.size() > kMostTagBytes) return pass_over();
  const std::string value = clean_value(text);
  if (value.empty()) return;
  const size_t size = 4 + key.size() + 1 + value.size();
  if (text_bytes_ + size > kMostTagBytes) return pass_over();
  text_bytes_ += size;
  current_keys_.emplace(key);
  metadata_.tags.push_back(std::string(key) + '=' + value);
}

void TagCollector::add(const Picture& picture) {
  std::vector<Block>& blocks = metadata_.blocks;
  const size_t size = picture_block_bytes(picture);
  if (size > kMaxBlockBytes || picture_bytes_ + size > kMostPictureBytes ||
      blocks.size() == kMostPictures) {
    return pass_over();
  }
  Block block = write_picture(picture);
  if (std::find(blocks.begin(), blocks.end(), block) != blocks.end()) return;
  picture_bytes_ += size;
  blocks.push_back(std::move(block));
}

}  // namespace mochi::containers
