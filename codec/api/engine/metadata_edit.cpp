#include "api/engine/metadata_edit.h"

#include <algorithm>

#include "metadata/picture.h"
#include "metadata/text.h"

namespace mochi {
namespace {

void check_tag(const std::string& tag) {
  const size_t equals = tag.find('=');
  if (equals != std::string::npos && is_valid_key(tag.substr(0, equals)) && is_utf8(tag)) return;
  throw Error(ErrorKind::kUsage,
              "a tag must be KEY=value, with the key in ASCII and the value in UTF-8");
}

/// The order of one key's values has a meaning, and that of the keys has none.
bool says_the_same(const Metadata& one, const Metadata& other) {
  const auto by_key = [](std::vector<std::string> tags) {
    std::ranges::stable_sort(tags, {},
                             [](std::string_view tag) { return upper_case(take_until(tag, "=")); });
    return tags;
  };
  return by_key(one.tags) == by_key(other.tags) &&
         std::ranges::is_permutation(one.blocks, other.blocks);
}

}  // namespace

bool MetadataEdit::apply(Metadata& metadata) const {
  if (empty()) return false;
  Metadata edited = metadata;
  if (removes_tags) {
    std::erase_if(edited.tags,
                  [](const std::string& tag) { return !has_key(tag, kChannelMaskKey); });
  }
  for (const std::string& key : removed_keys) remove_tags(edited, key);
  set_tags(edited, additions.tags);
  std::erase_if(edited.blocks, [this](const Block& block) {
    return block.type == BlockType::kPicture &&
           (removes_pictures ||
            std::ranges::count(additions.blocks, picture_type_of(block), picture_type_of) > 0);
  });
  edited.blocks.insert(edited.blocks.end(), additions.blocks.begin(), additions.blocks.end());
  // A caller that gives all the tags gives their order too.
  if (says_the_same(edited, metadata) && (!removes_tags || edited.tags == metadata.tags)) {
    return false;
  }
  metadata = std::move(edited);
  return true;
}

Metadata checked_metadata(const std::vector<std::string>& tags, std::span<const Picture> pictures,
                          std::span<const Block> present) {
  std::ranges::for_each(tags, check_tag);
  Metadata metadata = {tags, {}};
  for (size_t i = 0; i < pictures.size(); ++i) {
    const bool is_present =
        !present.empty() && std::ranges::count(present, write_picture(pictures[i])) > 0;
    metadata.blocks.push_back(
        write_picture(is_present ? pictures[i] : checked_picture(pictures[i], pictures.first(i))));
  }
  return metadata;
}

}  // namespace mochi
