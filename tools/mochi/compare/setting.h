// The codecs and levels that `mochi compare` can run.
#pragma once

#include <string>
#include <vector>

#include "system/command_line.h"

namespace mochi::cli {

/// A program and its arguments. They may hold {in}, {out}, {threads} and {pcm}, which is ffmpeg's
/// name for the input's type of sample. Without {in} or {out}, the standard stream takes its place.
using Command = std::vector<std::string>;

/// One codec at one level.
struct Setting {
  std::string codec;
  std::string format;
  std::string level;    ///< Short enough to label a point, as in "-8"; empty if there is only one.
  std::string options;  ///< All the encoder's arguments that bear on the size.
  std::string extension;
  Command encode;
  Command decode;
  bool uses_threads = false;
  bool is_floor = false;  ///< A general-purpose compressor, which any audio codec should beat.

  /// What its levels share, such as "ffmpeg/alac", or "flac" for a codec of one format.
  std::string family() const {
    return format == codec && codec != "mochi" ? codec : codec + "/" + format;
  }
  std::string name() const { return level.empty() ? family() : family() + " " + level; }
};

/// Each choice is CODEC[/FORMAT][:LEVEL,...]. None means a spread of all that is installed.
std::vector<Setting> choose_settings(Arguments choices, unsigned threads);

/// `name` is CODEC[/FORMAT], where the format is also the extension of its files.
Setting custom_setting(const std::string& name, const std::string& encode,
                       const std::string& decode);

/// For the help: a line for each codec, with its levels.
std::string describe_codecs();

}  // namespace mochi::cli
