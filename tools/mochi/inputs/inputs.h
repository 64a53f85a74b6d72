// Which files a command means, and where their outputs go.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "api/formats/formats.h"
#include "system/command_line.h"
#include "system/files.h"

namespace mochi::cli {

/// What becomes of a file that the verb passes over.
enum class IfOther : uint8_t { kIgnore, kCount, kCopy };

struct Item {
  fs::path input;
  /// Set if the file was found by searching a folder, or --copy-others treats it so. Such a file is
  /// passed over, and is no error, if the verb does not take its kind.
  bool from_folder_scan = false;
  /// The output's name; or, if `needs_extension`, all of it before the dot.
  fs::path output{};
  bool needs_extension = true;
  bool needs_folders = false;
  /// Why it could not even be listed.
  std::optional<Error> failure{};
  /// See StreamContext::charset.
  std::string charset{};
  /// Warnings from before its job.
  std::vector<Note> notes{};
  /// The verb's own number for the item, by which it finds its other data.
  size_t index = 0;
  /// Set if only a part of the input is meant: the size of that part's audio, uncompressed.
  std::optional<uint64_t> part_bytes{};
  IfOther if_other = IfOther::kIgnore;
  /// Empty folders are listed only for --copy-others.
  bool is_empty_folder = false;

  fs::path output_with(const std::string& extension) const {
    return needs_extension ? fs::path(output) += "." + extension : output;
  }
  /// The format that the user asked for by naming the output, if any.
  const Format* named_format() const;
};

struct InputOptions {
  std::vector<std::string> names;
  std::vector<std::string> lists;
  bool recursive = false;
  std::string charset;
  bool keeps_paths = false;
  IfOther if_other = IfOther::kIgnore;

  void declare(CommandLine& line);
  /// --keep-paths and --copy-others.
  void declare_for_mirror(CommandLine& line);
  bool needs_output_folder() const { return keeps_paths || if_other == IfOther::kCopy; }
  /// The names that will be searched.
  std::vector<fs::path> folders() const;
};

/// `output` is the value of -o: a file, a folder or "-".
std::vector<Item> list_items(const InputOptions& options,
                             const std::optional<std::string>& output = std::nullopt);

/// For a verb that changes files where they lie: makes each item's output its input, and leaves out
/// the links to files that are listed themselves.
std::vector<Item> in_place(std::vector<Item> items);
/// Among the items for which `is_concerned` holds, drops links to files that are listed themselves.
void drop_links_to_listed_files(std::vector<Item>& items,
                                const std::function<bool(const Item&)>& is_concerned);

/// The names in a list as people and programs save it: separated by NUL or in lines, the latter
/// with any line ending, byte-order mark or UTF-16.
std::vector<std::string> split_list(std::string_view text);

/// Without the dot.
std::string extension_of(const fs::path& path);
/// The format that the extension stands for, if any.
const Format* format_named_by(const fs::path& path);
bool has_ogg_extension(const fs::path& path);
/// The extensions of raw PCM and the rare containers do not count, as other kinds of file use them.
bool has_audio_extension(const fs::path& path);
/// macOS leaves a "._NAME" of its own beside each file that it copies to a foreign disk.
bool is_apple_double(const fs::path& path);

}  // namespace mochi::cli
