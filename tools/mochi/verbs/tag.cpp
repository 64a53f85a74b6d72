#include <algorithm>

#include "api/formats/formats.h"
#include "inputs/each_file.h"
#include "jobs/replay_gain.h"
#include "jobs/retag.h"
#include "metadata/picture.h"
#include "metadata/text.h"
#include "report/words.h"
#include "system/console.h"
#include "system/output_file.h"
#include "verbs/tag_options.h"
#include "verbs/verbs.h"

namespace mochi::cli {
namespace {

constexpr auto kOnDisk = platform::Durability::kOnDisk;

/// The front cover, or else the first picture that is more than a link.
Picture cover_of(const Metadata& metadata) {
  std::optional<Picture> first;
  for (const Block& block : metadata.blocks) {
    if (block.type != BlockType::kPicture) continue;
    Picture picture = read_picture(block.body);
    if (picture.media_type == "-->") continue;
    if (picture.type == kFrontCover) return picture;
    if (!first) first = std::move(picture);
  }
  if (!first) throw Error(ErrorKind::kDamaged, "it has no picture");
  return *first;
}

class TagVerb {
 public:
  int run(Arguments arguments) {
    CommandLine line(
        "tag",
        "Edits the tags and pictures of FLAC and .mochi files. With no edit, it lists the tags.");
    declare(line);
    if (!line.parse(arguments)) return 0;
    const std::vector<Item> items = list_items(inputs_, output_);
    check_usage(items);
    names_files_ = items.size() > 1;
    if (!levels_) return for_each_file(items, std::bind_front(&TagVerb::visit, this));
    int status = 0;
    for (std::vector<Item>& album : group_into_albums(items)) {
      status = std::max(status, level(std::move(album)));
    }
    return status;
  }

 private:
  void declare(CommandLine& line) {
    inputs_.declare(line);
    additions_.declare(line);
    line.option(
        "--remove", "KEY",
        [this](const std::string& key) {
          if (!is_valid_key(key)) throw Error(ErrorKind::kUsage, "'" + key + "' is not a key");
          removed_keys_.push_back(key);
        },
        "Remove every tag with this key");
    line.flag("--remove-pictures", removes_pictures_, "Remove every picture");
    line.option("--export-picture", "FILE", picture_name_,
                "Save the cover, before any edit (- for standard output)");
    line.flag("--replay-gain", levels_,
              "Measure and store the loudness of the files as one album; with -r, of each folder");
    line.flag("--in-place", retag_.may_patch,
              "Write only the header if the padding allows: quick, but a power cut can damage it");
    line.option("-o,--output", "OUT", output_,
                "Write a copy, to a file, a folder or -, and leave the input as it is");
    line.flag("-f,--force", force_, "Edit a read-only file, or let an output replace a file");
    line.flag("-q,--quiet", quiet_, "Print only warnings and errors");
    declare_threads(line, threads_, "Measure loudness on N threads (default: the cores available)");
  }

  void check_usage(const std::vector<Item>& items) const {
    const auto refuse_if = [](bool is_wrong, const char* cause) {
      if (is_wrong) throw Error(ErrorKind::kUsage, cause);
    };
    refuse_if(output_ && items.size() > 1, "with -o, tag takes one file");
    refuse_if(picture_name_ && items.size() != 1, "with --export-picture, tag takes one file");
    refuse_if(picture_name_ == "", "--export-picture needs a name");
    refuse_if(picture_name_ && picture_name_ == output_, "the picture and the copy need two names");
    refuse_if(output_ && retag_.may_patch, "--in-place edits the file itself; leave out -o");
    refuse_if(levels_ && std::ranges::count(inputs_.names, "-") > 0,
              "tags are edited in files, not in pipes");
  }

  int level(std::vector<Item> album) {
    AlbumGain gain = measure_album(album, threads_);
    if (gain.status != 0 && album.size() > 1) {
      console_.say("the album of " + album.front().input.string() +
                   " is left as it was, as not all of it could be measured");
    }
    if (gain.tags.empty()) return gain.status;
    gains_ = std::move(gain.tags);
    for (size_t i = 0; i < album.size(); ++i) album[i].index = i;
    return for_each_file(album, std::bind_front(&TagVerb::visit, this));
  }

  bool edits() const {
    return !additions_.empty() || !removed_keys_.empty() || removes_pictures_ || levels_ || output_;
  }

  void visit(const Item& item, InputFile& file, Input& input, StreamContext& context) {
    if (item.from_folder_scan && !starts_compressed(input)) return;
    if (!edits()) {
      const std::unique_ptr<AudioReader> reader = open_audio(input, context);
      const Metadata& metadata = reader->description().metadata;
      return picture_name_ ? export_picture(metadata, file) : list(item, metadata);
    }
    if (!file.size() || (is_standard_stream(item.input) && !output_)) {
      throw Error(ErrorKind::kUsage, "tags are edited in files, not in pipes");
    }
    Metadata metadata = stored_metadata(input, context);
    if (picture_name_) export_picture(metadata, file);
    for (const std::string& key : removed_keys_) remove_tags(metadata, key);
    if (removes_pictures_) {
      std::erase_if(metadata.blocks,
                    [](const Block& block) { return block.type == BlockType::kPicture; });
    }
    additions_.apply(metadata);
    if (levels_) set_tags(metadata, gains_[item.index]);

    const fs::path path = output_ ? item.output_with(extension_of(item.input)) : item.input;
    if (output_) {
      if (item.needs_folders) create_folders(path.parent_path(), kOnDisk);
      write_copy(path, file, input, metadata);
    } else {
      const std::error_code obstacle = platform::obstacle_to_writing(path);
      if (obstacle && !force_) throw SystemError("write it without -f", obstacle);
      retag(path, file, input, metadata, retag_, context);
    }
    if (!quiet_) console_.say(path.string() + ": " + summary(metadata));
  }

  void write_copy(const fs::path& path, InputFile& file, Input& input,
                  const Metadata& metadata) const {
    if (id_of(path) == file.id()) {
      throw Error(ErrorKind::kUsage, "the copy would replace this file; leave out -o to edit it");
    }
    OutputFile output(path, {.may_replace = force_, .audience = platform::Audience::kOwner});
    copy_with_metadata(input, output, metadata);
    output.copy_permissions(file);
    output.copy_times(file.status());
    output.commit(kOnDisk);
  }

  void export_picture(const Metadata& metadata, const InputFile& file) {
    const std::string& name = picture_name_.value();
    if (id_of(name) == file.id()) {
      throw Error(ErrorKind::kUsage, "the picture would replace this file");
    }
    const Picture picture = cover_of(metadata);
    OutputFile output(name, force_);
    output.write(picture.data);
    output.commit(kOnDisk);  // The edit may be about to remove it.
    if (!quiet_) {
      console_.say(name + ": " + picture.media_type + ", " + size_text(picture.data.size()));
    }
  }

  std::string summary(const Metadata& metadata) const {
    std::string text = counted(metadata.tags.size(), "tag");
    if (!levels_) return text;
    text.append(", track ").append(find_tag(metadata, "REPLAYGAIN_TRACK_GAIN").value_or(""));
    return text.append(", album ").append(find_tag(metadata, "REPLAYGAIN_ALBUM_GAIN").value_or(""));
  }

  void list(const Item& item, const Metadata& metadata) const {
    const std::string prefix = names_files_ ? item.input.string() + ": " : "";
    for (const std::string& tag : metadata.tags) print(printable(prefix + tag) + "\n");
  }

  InputOptions inputs_;
  TagOptions additions_;
  std::vector<std::string> removed_keys_;
  bool removes_pictures_ = false;
  std::optional<std::string> picture_name_;
  bool levels_ = false;
  RetagOptions retag_;
  std::optional<std::string> output_;
  unsigned threads_ = 0;
  bool force_ = false;
  bool quiet_ = false;

  bool names_files_ = false;
  std::vector<std::vector<std::string>> gains_;  // For each file of the album at hand.
  Console console_{false};
};

}  // namespace

int tag_verb(Arguments arguments) { return TagVerb().run(arguments); }

}  // namespace mochi::cli
