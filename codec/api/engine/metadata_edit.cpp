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

}  // namespace

Metadata checked_metadata(const std::vector<std::string>& tags, std::span<const Picture> pictures) {
  std::ranges::for_each(tags, check_tag);
  Metadata metadata = {tags, {}};
  for (size_t i = 0; i < pictures.size(); ++i) {
    metadata.blocks.push_back(write_picture(checked_picture(pictures[i], pictures.first(i))));
  }
  return metadata;
}

void overlay(Metadata& metadata, const Metadata& additions) {
  set_tags(metadata, additions.tags);
  for (const Block& added : additions.blocks) {
    std::erase_if(metadata.blocks, [&](const Block& block) {
      return picture_type_of(block) == picture_type_of(added);
    });
  }
  metadata.blocks.insert(metadata.blocks.end(), additions.blocks.begin(), additions.blocks.end());
}

}  // namespace mochi
