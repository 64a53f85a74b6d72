#include "inputs/inputs.h"

#include <algorithm>
#include <iterator>
#include <map>
#include <set>
#include <utility>

#include "metadata/charset.h"
#include "metadata/text.h"

namespace mochi::cli {
namespace {

constexpr uint64_t kMaxListBytes = uint64_t{1} << 30;
constexpr const char* kNeedsOutputFolder =
    "with --keep-paths or --copy-others, -o must name a folder";

bool is_folder(const fs::path& path) {
  return !is_standard_stream(path) && platform::is_folder(path);
}

/// In name order. Links to folders are not followed, so no loop can form.
void search_folder(const fs::path& folder, const fs::path& mirror, IfOther if_other,
                   const std::optional<FileId>& output_folder, std::vector<Item>& items) {
  // Copy nothing from the output folder, or each run would copy the mirror into itself once more.
  if (output_folder && id_of(folder) == output_folder) if_other = IfOther::kIgnore;
  std::error_code failure;
  const std::vector<platform::FolderEntry> entries = platform::list_folder(folder, failure);
  if (failure) {
    items.push_back({.input = folder,
                     .failure = Error(ErrorKind::kIo, "cannot list it: " + failure.message())});
  } else if (entries.empty() && if_other == IfOther::kCopy) {
    items.push_back({.input = folder, .output = mirror, .is_empty_folder = true});
  }
  for (const platform::FolderEntry& entry : entries) {
    const fs::path& name = entry.name;
    if (entry.kind == platform::FileKind::kFolder && !entry.is_link) {
      search_folder(folder / name, mirror / name, if_other, output_folder, items);
    } else if (entry.kind == platform::FileKind::kRegular &&
               !name.string().starts_with(".mochi-")) {
      items.push_back({.input = folder / name,
                       .from_folder_scan = true,
                       .output = mirror / name,
                       .if_other = if_other});
    } else if (!entry.kind && (has_audio_extension(name) || !name.has_extension())) {
      // A link that leads nowhere, say to a disk that is not mounted. Opening it will report that.
      items.push_back({folder / name, true, mirror / name});
    } else if (if_other == IfOther::kCopy && entry.kind != platform::FileKind::kRegular) {
      items.push_back({.input = folder / name,
                       .failure = Error(ErrorKind::kUnsupported,
                                        "only files and real folders are copied, so it is not")});
    }
  }
}

/// The name of a folder, however it was written: "album/", ".".
fs::path own_name(const fs::path& folder) {
  std::error_code ignored;
  return platform::real_path(folder, ignored).filename();
}

/// As tar does, it drops what would lead out of the output folder: a root, and leading "..".
fs::path path_below_output(const fs::path& name) {
  fs::path below;
  for (const fs::path& step : name.lexically_normal().relative_path()) {
    if (step != ".." && step != "." && !step.empty()) below /= step;
  }
  return below;
}

/// Editors leave spaces around a name and save it in a code page, and Windows's "Copy as path"
/// quotes it. A file that really has such a name comes first.
fs::path listed_name(const std::string& line, const std::string& charset) {
  if (line == "-") return "./-";
  std::string_view bare = trimmed(line);
  for (const std::string_view space : {"\xC2\xA0", "\xE3\x80\x80"}) {
    while (bare.ends_with(space)) bare = trimmed(bare.substr(0, bare.size() - space.size()));
  }
  if (bare.size() > 2 && bare.front() == '"' && bare.back() == '"') {
    bare = bare.substr(1, bare.size() - 2);
  }
  if ((bare == line && is_utf8(line)) || id_of(line)) return line;
  if (id_of(bare)) return bare == "-" ? "./-" : bare;
  const fs::path decoded = path_from_utf8(decode_text_file(bare, charset).text);
  return id_of(decoded) ? decoded : fs::path(line);
}

/// Each item's `output` is its name below an output folder, which `list_items` completes.
std::vector<Item> gather(const InputOptions& options,
                         const std::optional<fs::path>& output_folder) {
  std::vector<fs::path> names(options.names.begin(), options.names.end());
  for (const std::string& list : options.lists) {
    for (const std::string& name : split_list(as_text(read_file(list, kMaxListBytes)))) {
      names.push_back(listed_name(name, options.charset));
    }
  }
  std::vector<Item> items;
  const IfOther if_other = output_folder ? options.if_other : IfOther::kIgnore;
  const std::optional<FileId> output_id = output_folder ? id_of(*output_folder) : std::nullopt;
  for (const fs::path& name : names) {
    if (options.recursive && is_folder(name)) {
      const fs::path mirror = options.keeps_paths ? path_below_output(name)
                              : names.size() > 1  ? own_name(name)
                                                  : "";
      search_folder(name, mirror, if_other, output_id, items);
    } else {
      items.push_back({.input = name,
                       .from_folder_scan = if_other == IfOther::kCopy,
                       .output = options.keeps_paths ? path_below_output(name) : name.filename(),
                       .if_other = if_other});
    }
  }
  // Overlapping patterns name a file twice.
  std::set<std::string> seen;
  std::erase_if(items, [&](const Item& item) { return !seen.insert(item.input.string()).second; });
  return items;
}

bool means_folder(const std::string& output, const InputOptions& options) {
  if (is_folder(output) || !fs::path(output).has_filename()) return true;
  const bool one_file = !options.needs_output_folder() && options.names.size() == 1 &&
                        options.lists.empty() &&
                        !(options.recursive && is_folder(options.names[0]));
  if (one_file) return false;
  if (is_standard_stream(output) || has_audio_extension(output) || id_of(output)) {
    throw Error(ErrorKind::kUsage, options.needs_output_folder()
                                       ? kNeedsOutputFolder
                                       : "with several inputs, -o must name a folder");
  }
  return true;
}

}  // namespace

void InputOptions::declare(CommandLine& line) {
  line.operands("IN", names, "Files, folders with -r, or - for standard input");
  line.flag("-r,--recursive", recursive, "Take the files in folders, at any depth");
  line.option("--files-from", "FILE", lists,
              "Take names from a list, in lines or ended by NUL (- for standard input)");
  line.option(
      "--charset", "NAME",
      [this](const std::string& name) {
        if (!is_known_charset(name)) {
          throw Error(ErrorKind::kUsage,
                      "'" + name + "' is not a known code page; try CP1251, say");
        }
        charset = name;
      },
      "The code page of tags that are not Unicode (default: a guess)");
}

void InputOptions::declare_for_mirror(CommandLine& line) {
  if_other = IfOther::kCount;
  line.flag("--keep-paths", keeps_paths, "Under -o, give each input the folders that its name has");
  line.flag(
      "--copy-others", [this] { if_other = IfOther::kCopy; },
      "Copy covers, logs and all other files to -o as they are");
}

std::vector<fs::path> InputOptions::folders() const {
  std::vector<fs::path> searched;
  if (recursive) std::ranges::copy_if(names, std::back_inserter(searched), is_folder);
  return searched;
}

std::vector<Item> list_items(const InputOptions& options,
                             const std::optional<std::string>& output) {
  if (options.names.empty() && options.lists.empty()) {
    throw Error(ErrorKind::kUsage, "name a file, or - for standard input");
  }
  if (std::ranges::count(options.names, "-") + std::ranges::count(options.lists, "-") > 1) {
    throw Error(ErrorKind::kUsage, "standard input can be read only once");
  }
  for (const std::string& name : options.names) {
    // The parser takes a negative number for a name.
    const bool is_number = name.size() > 1 && name[0] == '-' && name[1] >= '0' && name[1] <= '9';
    if (is_number && !id_of(name)) {
      throw Error(ErrorKind::kUsage, name + " is not an option; the levels are -0 to -9");
    }
  }
  if (output && output->empty()) throw Error(ErrorKind::kUsage, "-o needs a name");
  if (!output && options.needs_output_folder()) throw Error(ErrorKind::kUsage, kNeedsOutputFolder);
  const bool to_folder = output && means_folder(*output, options);
  std::vector<Item> items = gather(options, to_folder ? output : std::nullopt);
  for (Item& item : items) {
    if (is_standard_stream(item.input) && to_folder) {
      throw Error(ErrorKind::kUsage, "standard input has no name, so -o must name a file");
    }
    item.charset = options.charset;
    item.needs_folders = to_folder;
    item.needs_extension = to_folder || (!output && !is_standard_stream(item.input));
    item.output = to_folder ? *output / item.output : output ? fs::path(*output) : item.input;
    if (item.needs_extension && !item.is_empty_folder) item.output.replace_extension();
  }
  return items;
}

std::vector<Item> in_place(std::vector<Item> items) {
  for (Item& item : items) {
    item.output = item.input;
    item.needs_extension = false;
  }
  drop_links_to_listed_files(items, [](const Item& /*item*/) { return true; });
  return items;
}

void drop_links_to_listed_files(std::vector<Item>& items,
                                const std::function<bool(const Item&)>& is_concerned) {
  std::map<fs::path, size_t> chosen;  // The item that stands for each file.
  std::vector<bool> is_dropped(items.size());
  for (size_t i = 0; i < items.size(); ++i) {
    if (!is_concerned(items[i])) continue;
    std::error_code failure;
    const fs::path file = platform::real_path(items[i].input, failure);
    if (failure) continue;
    const auto [rival, is_first] = chosen.try_emplace(file, i);
    if (!is_first) {
      is_dropped[platform::is_link(items[i].input) ? i : std::exchange(rival->second, i)] = true;
    }
  }
  std::vector<Item> kept;
  for (size_t i = 0; i < items.size(); ++i) {
    if (!is_dropped[i]) kept.push_back(std::move(items[i]));
  }
  items = std::move(kept);
}

std::vector<std::string> split_list(std::string_view text) {
  // Names are bytes, so only a list that says it is Unicode gets converted.
  const bool marked = text.starts_with("\xEF\xBB\xBF") || text.starts_with("\xFF\xFE") ||
                      text.starts_with("\xFE\xFF");
  const std::string decoded = marked ? to_utf8(text) : std::string(text);
  using namespace std::string_view_literals;
  const std::string_view separators = decoded.find('\0') != std::string::npos ? "\0"sv : "\r\n"sv;
  std::vector<std::string> names;
  for (size_t start = 0; start < decoded.size();) {
    const size_t end = std::min(decoded.find_first_of(separators, start), decoded.size());
    if (decoded.find_first_not_of(" \t", start) < end) {
      names.push_back(decoded.substr(start, end - start));
    }
    start = end + 1;
  }
  return names;
}

std::string extension_of(const fs::path& path) {
  const std::string extension = path.extension().string();
  return extension.empty() ? "" : extension.substr(1);
}

const Format* format_named_by(const fs::path& path) {
  return format_with_extension(extension_of(path));
}

const Format* Item::named_format() const {
  return needs_extension ? nullptr : format_named_by(output);
}

bool has_ogg_extension(const fs::path& path) {
  return format_named_by(path) == &format_of(Container::kOggFlac);
}

bool has_audio_extension(const fs::path& path) {
  const Format* format = format_named_by(path);
  return format != nullptr && format->public_name != FileFormat::kOther;
}

bool is_apple_double(const fs::path& path) { return utf8_of(path.filename()).starts_with("._"); }

}  // namespace mochi::cli
