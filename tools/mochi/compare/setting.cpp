#include "compare/setting.h"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "compare/process.h"
#include "report/words.h"

namespace mochi::cli {
namespace {

struct Tool {
  const char* encode;
  const char* decode;
  bool uses_threads = false;
  bool is_floor = false;
};

constexpr Tool kMochiTool = {"mochi encode -q -j{threads} {options} {in} -o {out}",
                             "mochi decode -q -j{threads} {in} -o {out}", true};
constexpr Tool kFlacTool = {"flac -s {options} {in} -o {out}", "flac -s -d {in} -o {out}"};
constexpr Tool kWavPackTool = {"wavpack -q {options} {in} -o {out}", "wvunpack -q {in} -o {out}"};
constexpr Tool kFfmpegTool = {
    "ffmpeg -nostdin -v error -threads 1 -i {in} -threads 1 {options} {out}",
    "ffmpeg -nostdin -v error -threads {threads} -i {in} -c:a {pcm} -f wav -rf64 auto {out}"};
constexpr Tool kZstdTool = {"zstd -q -T{threads} {options} {in} -o {out}",
                            "zstd -q -d {in} -o {out}", true, true};
constexpr Tool kXzTool = {"xz -c {options} {in}", "xz -c -d -T{threads} {in}", true, true};

struct Codec {
  const char* name;
  const char* format;
  const char* extension;
  const Tool& tool;
  const char* options;
  const char* levels;  // A range of numbers, or a list.
  const char* usual_levels;
};

/// The level at which WavPack takes no option.
constexpr std::string_view kPlainLevel = "normal";

// clang-format off
constexpr Codec kCodecs[] = {
    {"mochi",   "flac",    "flac",  kMochiTool,   "--format flac -{level}",  "0-8", "0,3,5,8"},
    {"mochi",   "mochi",   "mochi", kMochiTool,   "--format mochi -{level}", "0-9", "0,3,5,6,8"},
    {"flac",    "flac",    "flac",  kFlacTool,    "-{level}",                "0-8", "0,5,8"},
    {"wavpack", "wavpack", "wv",    kWavPackTool, "-{level}",
     "f,normal,h,hh,x,hx,hhx,hhx4,hhx6", "f,normal,hh"},
    {"ffmpeg",  "flac",    "flac",  kFfmpegTool,  "-vn -c:a flac -compression_level {level}",
     "0-12", "5,8"},
    {"ffmpeg",  "alac",    "m4a",   kFfmpegTool,  "-vn -c:a alac",           "",     ""},
    {"ffmpeg",  "tta",     "tta",   kFfmpegTool,  "-vn -c:a tta",            "",     ""},
    {"zstd",    "zstd",    "zst",   kZstdTool,    "-{level}",                "1-19", "3"},
    {"xz",      "xz",      "xz",    kXzTool,      "-{level} -T{threads}",    "0-9",  "6"},
};
// clang-format on

bool has_level(const Codec& codec, const std::string& level) {
  std::vector<std::string> levels = split_at(codec.levels, ',');
  if (const auto [first, last] = cut_at(codec.levels, '-'); !last.empty()) {
    levels.clear();
    for (int n = std::stoi(first); n <= std::stoi(last); ++n) levels.push_back(std::to_string(n));
  }
  return std::ranges::count(levels, level) > 0;
}

Command command_for(const char* pattern, const std::string& options) {
  Command command = split_command(replaced(pattern, "{options}", options));
  command[0] =
      (command[0] == "mochi" ? own_program() : find_program(command[0]).value_or(command[0]))
          .string();
  return command;
}

Setting setting_of(const Codec& codec, const std::string& level, unsigned threads) {
  const bool is_plain = level == kPlainLevel;
  const std::string options = replaced(replaced(is_plain ? "" : codec.options, "{level}", level),
                                       "{threads}", std::to_string(threads));
  return {.codec = codec.name,
          .format = codec.format,
          .level = is_plain || level.empty() ? level : "-" + level,
          .options = options,
          .extension = codec.extension,
          .encode = command_for(codec.tool.encode, options),
          .decode = command_for(codec.tool.decode, options),
          .uses_threads = codec.tool.uses_threads,
          .is_floor = codec.tool.is_floor};
}

bool can_run(const Setting& setting) {
  return find_program(setting.encode[0]) && find_program(setting.decode[0]);
}

Setting runnable(Setting setting) {
  for (const std::string& program : {setting.encode[0], setting.decode[0]}) {
    if (!find_program(program)) {
      throw Error(ErrorKind::kUsage, "the program '" + program + "' is not installed");
    }
  }
  return setting;
}

std::vector<Setting> usual_settings(unsigned threads) {
  std::vector<Setting> settings;
  for (const Codec& codec : kCodecs) {
    // One general-purpose compressor is enough.
    if (std::ranges::any_of(settings, &Setting::is_floor)) break;
    for (const std::string& level : split_at(codec.usual_levels, ',')) {
      Setting setting = setting_of(codec, level, threads);
      if (can_run(setting)) settings.push_back(std::move(setting));
    }
  }
  return settings;
}

std::vector<Setting> settings_named(const std::string& choice, unsigned threads) {
  const auto [family, levels] = cut_at(choice, ':');
  const auto [name, format] = cut_at(family, '/');
  std::vector<Setting> settings;
  for (const Codec& codec : kCodecs) {
    if (name != codec.name || (!format.empty() && format != codec.format)) continue;
    const bool takes_levels = !levels.empty() && (*codec.levels != '\0' || !format.empty());
    for (const std::string& level : split_at(takes_levels ? levels : codec.usual_levels, ',')) {
      if (!has_level(codec, level)) {
        throw Error(ErrorKind::kUsage,
                    fmt::format("{} has no level '{}'; see 'mochi compare --help'", family, level));
      }
      settings.push_back(runnable(setting_of(codec, level, threads)));
    }
  }
  if (settings.empty()) {
    throw Error(ErrorKind::kUsage,
                "'" + family + "' is not a known codec; see 'mochi compare --help', or use --add");
  }
  return settings;
}

}  // namespace

std::vector<Setting> choose_settings(Arguments choices, unsigned threads) {
  if (choices.empty()) return usual_settings(threads);
  std::vector<Setting> settings;
  for (const std::string& choice : choices) {
    for (Setting& setting : settings_named(choice, threads)) {
      if (std::ranges::count(settings, setting.name(), &Setting::name) == 0) {
        settings.push_back(std::move(setting));
      }
    }
  }
  return settings;
}

Setting custom_setting(const std::string& name, const std::string& encode,
                       const std::string& decode) {
  const auto [codec, format] = cut_at(name, '/');
  Setting setting = {.codec = codec,
                     .format = format.empty() ? codec : format,
                     .level = "",
                     .options = encode,
                     .extension = "",
                     .encode = split_command(encode),
                     .decode = split_command(decode),
                     .uses_threads = encode.find("{threads}") != std::string::npos};
  if (codec.empty() || setting.encode.empty() || setting.decode.empty()) {
    throw Error(ErrorKind::kUsage, "--add, --encode and --decode must not be empty");
  }
  setting.extension = setting.format.substr(0, 16);
  std::erase_if(setting.extension, [](unsigned char c) { return std::isalnum(c) == 0; });
  return runnable(std::move(setting));
}

std::string describe_codecs() {
  std::string text = fmt::format("  {:18}{:36}{}\n", "CODEC/FORMAT", "Levels", "By default");
  for (const Codec& codec : kCodecs) {
    const std::string family = fmt::format("{}/{}", codec.name, codec.format);
    text += *codec.levels == '\0'
                ? fmt::format("  {}\n", family)
                : fmt::format("  {:18}{:36}{}\n", family, codec.levels, codec.usual_levels);
  }
  return text;
}

}  // namespace mochi::cli
