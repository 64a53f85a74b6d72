#include <algorithm>

#include "api/engine/replay_gain.h"
#include "inputs/each_file.h"
#include "inputs/open_item.h"
#include "jobs/albums.h"
#include "jobs/retag.h"
#include "metadata/picture.h"
#include "metadata/text.h"
#include "platform/edit_lock.h"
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
    if (picture.media_type == kLinkMediaType) continue;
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
    std::vector<Item> items = list_items(inputs_, output_);
    check_usage(items);
    names_files_ = items.size() > 1;
    if (edits() && !output_) items = in_place(std::move(items));
    if (!stores_gain_) return for_each_file(items, std::bind_front(&TagVerb::visit, this));
    int status = 0;
    for (std::vector<Item>& album : group_into_albums(items)) {
      status = std::max(status, store_replay_gain(std::move(album)));
    }
    return status;
  }

 private:
  void declare(CommandLine& line) {
    inputs_.declare(line);
    declare_additions(line, edit_);
    line.option(
        "--remove", "KEY",
        [this](const std::string& key) {
          if (!is_valid_key(key)) throw Error(ErrorKind::kUsage, "'" + key + "' is not a key");
          edit_.removed_keys.push_back(key);
        },
        "Remove every tag with this key");
    line.flag("--remove-pictures", edit_.removes_pictures, "Remove every picture");
    line.option("--export-picture", "FILE", picture_name_,
                "Save the cover, before any edit (- for standard output)");
    line.flag("--replay-gain", stores_gain_,
              "Measure and store the loudness of the files as one album; with -r, of each folder");
    line.flag("--in-place", retag_.may_patch,
              "Write only the header if the padding allows: quick, but a power cut can damage it");
    line.flag("--keep-time", retag_.keeps_times, "Leave each file's time of modification as it is");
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
    refuse_if(stores_gain_ && std::ranges::count(inputs_.names, "-") > 0,
              "tags are edited in files, not in pipes");
  }

  int store_replay_gain(std::vector<Item> album) {
    gain_ = measure_album(album, threads_);
    if (gain_.status != 0 && album.size() > 1) {
      console_.say("the album of " + album.front().input.string() +
                   " is left as it was, as not all of it could be measured");
    }
    if (gain_.album_tags.empty()) return gain_.status;
    for (size_t i = 0; i < album.size(); ++i) album[i].index = i;
    return for_each_file(album, std::bind_front(&TagVerb::visit, this));
  }

  bool edits() const { return !edit_.empty() || stores_gain_ || output_; }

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
    const Edit edit(input, edit_for(item, file, input, context), context);
    if (picture_name_) export_picture(present_metadata(input, context), file);

    const fs::path path = item.output_with(extension_of(item.input));
    if (output_) {
      if (item.needs_folders) create_folders(path.parent_path(), kOnDisk);
      write_copy(path, file, edit);
    } else {
      require_writable(item, force_);
      retag(path, file, edit, retag_, context);
    }
    if (!quiet_) console_.say(path.string() + ": " + summary(edit));
  }

  static Metadata present_metadata(Input& input, const StreamContext& context) {
    StreamContext quiet = context.silenced();
    quiet.joins_streams = true;
    input.seek(0);
    return open_audio(input, quiet)->description().metadata;
  }

  MetadataEdit edit_for(const Item& item, const InputFile& file, Input& input,
                        const StreamContext& context) const {
    MetadataEdit edit = edit_;
    if (!stores_gain_) return edit;
    const AlbumGain::Track& track = gain_.tracks[item.index];
    if (track.measured && !platform::is_unchanged(*track.measured, file.status())) {
      throw Error(ErrorKind::kIo, "it changed after it was measured, so it was not edited");
    }
    set_tags(edit.additions, track.tags);
    const bool is_of_another_album =
        track.is_link && find_tag(present_metadata(input, context), kAlbumGainKey);
    if (!is_of_another_album) set_tags(edit.additions, gain_.album_tags);
    return edit;
  }

  void write_copy(const fs::path& path, const InputFile& file, const Edit& edit) const {
    if (id_of(path) == file.id()) {
      throw Error(ErrorKind::kUsage, "the copy would replace this file; leave out -o to edit it");
    }
    OutputFile output(path, {.may_replace = force_, .audience = platform::Audience::kOwner});
    edit.write(output);
    file.require_unchanged();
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

  std::string summary(const Edit& edit) const {
    const Metadata& metadata = edit.metadata();
    std::string text = counted(metadata.tags.size(), "tag");
    if (stores_gain_) {
      text.append(", track ").append(find_tag(metadata, kTrackGainKey).value_or(""));
      text.append(", album ").append(find_tag(metadata, kAlbumGainKey).value_or(""));
    }
    return edit.changes_metadata() || output_ ? text : text + ", unchanged";
  }

  void list(const Item& item, const Metadata& metadata) const {
    const std::string prefix = names_files_ ? item.input.string() + ": " : "";
    for (const std::string& tag : metadata.tags) print(printable(prefix + tag) + "\n");
  }

  InputOptions inputs_;
  MetadataEdit edit_;
  std::optional<std::string> picture_name_;
  bool stores_gain_ = false;
  RetagOptions retag_;
  std::optional<std::string> output_;
  unsigned threads_ = 0;
  bool force_ = false;
  bool quiet_ = false;

  bool names_files_ = false;
  AlbumGain gain_;  // Of the album at hand.
  Console console_{false};
};

}  // namespace

int tag_verb(Arguments arguments) { return TagVerb().run(arguments); }

}  // namespace mochi::cli
