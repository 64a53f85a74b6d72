#include "api/formats.h"
#include "jobs/batch.h"
#include "jobs/each_file.h"
#include "metadata/text.h"
#include "report/words.h"
#include "system/console.h"
#include "system/output_file.h"
#include "verbs/tag_options.h"
#include "verbs/verbs.h"

namespace mochi::cli {
namespace {

constexpr auto kOnDisk = platform::Durability::kOnDisk;

class TagVerb {
 public:
  int run(Arguments arguments) {
    CommandLine line(
        "tag",
        "Edits the tags and pictures of FLAC and .mochi files. With no edit, it lists the tags.");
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
    line.option("-o,--output", "OUT", output_,
                "Write a copy, to a file, a folder or -, and leave the input as it is");
    line.flag("-f,--force", force_, "Edit a read-only file, or let the copy replace a file");
    line.flag("-q,--quiet", quiet_, "Print only warnings and errors");
    unsigned unused_threads = 0;
    declare_threads(line, unused_threads, "");
    if (!line.parse(arguments)) return 0;
    const std::vector<Item> items = list_items(inputs_, output_);
    if (output_ && items.size() > 1) throw Error(ErrorKind::kUsage, "with -o, tag takes one file");
    names_files_ = items.size() > 1;
    return for_each_file(items, std::bind_front(&TagVerb::visit, this));
  }

 private:
  void visit(const Item& item, InputFile& file, Input& input, StreamContext& context) {
    if (item.from_folder_scan && !starts_compressed(input)) return;
    if (additions_.empty() && removed_keys_.empty() && !removes_pictures_ && !output_) {
      return list(item, open_audio(input, context)->description().metadata);
    }
    if (!file.size() || (is_standard_stream(item.input) && !output_)) {
      throw Error(ErrorKind::kUsage, "tags are edited in files, not in pipes");
    }
    Metadata metadata = stored_metadata(input, context);
    for (const std::string& key : removed_keys_) remove_tags(metadata, key);
    if (removes_pictures_) {
      std::erase_if(metadata.blocks,
                    [](const Block& block) { return block.type == BlockType::kPicture; });
    }
    additions_.apply(metadata);
    write(item, file, input, metadata, context);
  }

  /// Always a whole new file, renamed over the old one: no interruption can leave half of each.
  void write(const Item& item, InputFile& file, Input& input, const Metadata& metadata,
             StreamContext& context) {
    const fs::path path = output_ ? item.output_with(extension_of(item.input)) : item.input;
    if (item.needs_folders) create_folders(path.parent_path(), kOnDisk);
    if (const std::error_code obstacle = platform::obstacle_to_writing(path);
        obstacle && !output_ && !force_) {
      throw SystemError("write it without -f", obstacle);
    }
    if (output_ && id_of(path) == file.id()) {
      throw Error(ErrorKind::kUsage, "the copy would replace this file; leave out -o to edit it");
    }
    OutputFile output(path,
                      {.may_replace = force_ || !output_, .audience = platform::Audience::kOwner});
    copy_with_metadata(input, output, metadata);
    if (output_) {
      output.copy_permissions(file);
      output.copy_times(file.status());
      output.commit(kOnDisk);
    } else {
      output.take_attributes_of_replaced(file, context.note);
      // A run of its own: editing a file again, through a link, builds on the first edit.
      DiskChanges().commit_in_place_of(output, file);
    }
    if (!quiet_) {
      console_.say(path.string() + ": " + counted(metadata.tags.size(), "tag"));
    }
  }

  void list(const Item& item, const Metadata& metadata) const {
    const std::string prefix = names_files_ ? item.input.string() + ": " : "";
    for (const std::string& tag : metadata.tags) print(printable(prefix + tag) + "\n");
  }

  InputOptions inputs_;
  TagOptions additions_;
  std::vector<std::string> removed_keys_;
  bool removes_pictures_ = false;
  std::optional<std::string> output_;
  bool force_ = false;
  bool quiet_ = false;
  bool names_files_ = false;
  Console console_{false};
};

}  // namespace

int tag_verb(Arguments arguments) { return TagVerb().run(arguments); }

}  // namespace mochi::cli
