// The platform's files with the program's conventions: "-", and messages that follow a file's name.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "base/bytes.h"
#include "platform/input_file.h"
#include "platform/names.h"

namespace mochi::cli {

namespace fs = std::filesystem;

using platform::create_folders;
using platform::FileId;
using platform::FileStatus;
using platform::id_of;

/// Between a path and text from a file or for the user.
inline fs::path path_from_utf8(std::string_view text) {
  return std::u8string(text.begin(), text.end());
}
inline std::string utf8_of(const fs::path& path) {
  const std::u8string text = path.u8string();
  return {text.begin(), text.end()};
}

/// The name that stands for standard input or output.
inline bool is_standard_stream(const fs::path& path) { return path == "-"; }

/// A file, a pipe, or for "-" standard input.
class InputFile : public platform::InputFile {
 public:
  explicit InputFile(const fs::path& path);
};

/// The contents of a picture, a list or a cue sheet. Throws if there are over `limit` bytes.
Bytes read_file(const fs::path& path, uint64_t limit);

platform::File standard_output();
/// Writes to standard output, checked.
void print(std::string_view text);

}  // namespace mochi::cli
