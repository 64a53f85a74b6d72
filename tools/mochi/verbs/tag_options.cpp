#include "verbs/tag_options.h"

#include "metadata/picture.h"
#include "system/files.h"
#include "system/tag_argument.h"

namespace mochi::cli {
namespace {

Block load_cover(const std::string& path) {
  const std::optional<Picture> picture = picture_from_image(read_file(path, kMaxBlockBytes));
  if (!picture) {
    throw Error(ErrorKind::kDamaged, path + " is not a PNG, JPEG, GIF, WebP, BMP or AVIF picture");
  }
  return write_picture(checked_picture(*picture));
}

}  // namespace

void declare_additions(CommandLine& line, MetadataEdit& edit) {
  line.option(
      "-T,--tag", "KEY=VALUE",
      [&edit](const std::string& text) { edit.additions.tags.push_back(parse_tag(text)); },
      "Set a tag; repeat it to give a key several values");
  line.option(
      "--picture", "FILE",
      [&edit](const std::string& path) { edit.additions.blocks.push_back(load_cover(path)); },
      "Set the front cover");
}

}  // namespace mochi::cli
