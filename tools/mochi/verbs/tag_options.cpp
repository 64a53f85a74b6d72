#include "verbs/tag_options.h"

#include <algorithm>
#include <iterator>

#include "audio/edits.h"
#include "metadata/picture.h"
#include "system/files.h"

namespace mochi::cli {
namespace {

Block load_cover(const std::string& path) {
  const std::optional<Picture> picture = picture_from_image(read_file(path, kMaxBlockBytes));
  if (!picture) {
    throw Error(ErrorKind::kDamaged, path + " is not a PNG, JPEG, GIF, WebP, BMP or AVIF picture");
  }
  return write_picture(checked_picture(*picture));
}

bool is_front_cover(const Block& block) { return picture_type_of(block) == kFrontCover; }

}  // namespace

void TagOptions::declare(CommandLine& line) {
  line.option(
      "-T,--tag", "KEY=VALUE", [this](const std::string& text) { tags.push_back(parse_tag(text)); },
      "Set a tag; repeat it to give a key several values");
  line.option(
      "--picture", "FILE",
      [this](const std::string& path) { pictures.push_back(load_cover(path)); },
      "Set the front cover");
}

void TagOptions::apply(Metadata& metadata) const {
  set_tags(metadata, tags);
  if (!pictures.empty()) std::erase_if(metadata.blocks, is_front_cover);
  metadata.blocks.insert(metadata.blocks.end(), pictures.begin(), pictures.end());
}

std::unique_ptr<AudioReader> TagOptions::applied_to(std::unique_ptr<AudioReader> reader) const {
  if (!reader || empty()) return reader;
  return edit(std::move(reader), [this](Description& description) { apply(description.metadata); });
}

bool TagOptions::would_change(const Metadata& metadata) const {
  Metadata edited = {.tags = metadata.tags, .blocks = {}};
  set_tags(edited, tags);
  if (!std::ranges::is_permutation(edited.tags, metadata.tags)) return true;
  if (pictures.empty()) return false;
  std::ranges::copy_if(metadata.blocks, std::back_inserter(edited.blocks), is_front_cover);
  return edited.blocks != pictures;
}

}  // namespace mochi::cli
