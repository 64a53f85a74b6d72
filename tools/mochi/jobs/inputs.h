// Which files a command means, and where their outputs go.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "system/command_line.h"
#include "system/files.h"

namespace mochi::cli {

struct Item {
  fs::path input;
  /// Found by searching a folder, so passed over if it is not what the verb takes.
  bool from_folder_scan = false;
  /// The output's name; or, if `needs_extension`, all of it before the dot.
  fs::path output{};
  bool needs_extension = true;
  bool needs_folders = false;
  /// Why it could not even be listed.
  std::optional<Error> failure{};
  /// See StreamContext::charset.
  std::string charset{};

  fs::path output_with(const std::string& extension) const {
    return needs_extension ? fs::path(output) += "." + extension : output;
  }
};

struct InputOptions {
  std::vector<std::string> names;
  std::vector<std::string> lists;
  bool recursive = false;
  std::string charset;

  void declare(CommandLine& line);
  /// The names that will be searched.
  std::vector<fs::path> folders() const;
};

/// `output` is the value of -o: a file, a folder or "-".
std::vector<Item> list_items(const InputOptions& options,
                             const std::optional<std::string>& output = std::nullopt);

/// The names in a list as people and programs save it: separated by NUL or in lines, the latter
/// with any line ending, byte-order mark or UTF-16.
std::vector<std::string> split_list(std::string_view text);

/// Without the dot.
std::string extension_of(const fs::path& path);
bool has_ogg_extension(const fs::path& path);
bool has_audio_extension(const fs::path& path);

}  // namespace mochi::cli
