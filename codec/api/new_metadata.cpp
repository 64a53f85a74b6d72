#include "api/new_metadata.h"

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

Block checked_picture(const Picture& given) {
  if (given.type > kLastPictureType || !is_utf8(given.description)) {
    throw Error(ErrorKind::kUsage, "a picture needs a type up to 20 and a description in UTF-8");
  }
  if (!given.media_type.empty()) return write_picture(given);
  std::optional<Picture> picture = picture_from_image(given.data);
  if (!picture) {
    throw Error(ErrorKind::kUsage,
                "a picture that is not PNG, JPEG, GIF, WebP, BMP or AVIF needs a media type");
  }
  picture->type = given.type;
  picture->description = given.description;
  return write_picture(*picture);
}

/// A picture block starts with its type.
bool is_picture_of_same_type(const Block& one, const Block& other) {
  constexpr size_t kTypeBytes = 4;
  return one.type == BlockType::kPicture && one.body.size() >= kTypeBytes &&
         std::equal(one.body.begin(), one.body.begin() + kTypeBytes, other.body.begin());
}

}  // namespace

Metadata checked_metadata(const std::vector<std::string>& tags, std::span<const Picture> pictures) {
  std::ranges::for_each(tags, check_tag);
  Metadata metadata = {tags, {}};
  for (const Picture& picture : pictures) metadata.blocks.push_back(checked_picture(picture));
  return metadata;
}

void overlay(Metadata& metadata, const Metadata& additions) {
  set_tags(metadata, additions.tags);
  for (const Block& added : additions.blocks) {
    std::erase_if(metadata.blocks,
                  [&](const Block& block) { return is_picture_of_same_type(block, added); });
  }
  metadata.blocks.insert(metadata.blocks.end(), additions.blocks.begin(), additions.blocks.end());
}

}  // namespace mochi
