#include "jobs/inputs.h"

#include <algorithm>
#include <iterator>
#include <set>

#include "containers/containers.h"
#include "metadata/charset.h"
#include "metadata/text.h"

namespace mochi::cli {
namespace {

constexpr uint64_t kMaxListBytes = uint64_t{1} << 30;

bool is_folder(const fs::path& path) {
  std::error_code ignored;
  return !is_standard_stream(path) && fs::is_directory(path, ignored);
}

/// In name order. Links to folders are not followed, so no loop can form.
void search_folder(const fs::path& folder, const fs::path& mirror, std::vector<Item>& items) {
  std::error_code failure;
  std::vector<fs::directory_entry> entries;
  for (fs::directory_iterator at(folder, failure); !failure && at != fs::directory_iterator();
       at.increment(failure)) {
    entries.push_back(*at);
  }
  if (failure) {
    items.push_back({.input = folder,
                     .failure = Error(ErrorKind::kIo, "cannot list it: " + failure.message())});
  }
  std::sort(entries.begin(), entries.end());
  for (const fs::directory_entry& entry : entries) {
    const fs::path name = entry.path().filename();
    if (entry.is_directory(failure) && !entry.is_symlink(failure)) {
      search_folder(entry.path(), mirror / name, items);
    } else if (entry.is_regular_file(failure) && !name.string().starts_with(".mochi-")) {
      items.push_back({entry.path(), true, mirror / name});
    } else if (failure && (has_audio_extension(name) || !name.has_extension())) {
      // A link that leads nowhere, say to a disk that is not mounted. Opening it will report that.
      items.push_back({entry.path(), true, mirror / name});
    }
  }
}

/// The name of a folder, however it was written: "album/", ".".
fs::path own_name(const fs::path& folder) { return fs::weakly_canonical(folder / ".").filename(); }

/// Each item's `output` is its name below an output folder, which `list_items` completes.
std::vector<Item> gather(const InputOptions& options) {
  std::vector<std::string> names = options.names;
  for (const std::string& list : options.lists) {
    for (std::string& name : split_list(as_text(read_file(list, kMaxListBytes)))) {
      names.push_back(name == "-" ? "./-" : std::move(name));
    }
  }
  std::vector<Item> items;
  for (const fs::path name : names) {
    if (!options.recursive || !is_folder(name)) {
      items.push_back({name, false, name.filename()});
    } else {
      search_folder(name, names.size() > 1 ? own_name(name) : "", items);
    }
  }
  // Overlapping patterns name a file twice.
  std::set<std::string> seen;
  std::erase_if(items, [&](const Item& item) { return !seen.insert(item.input.string()).second; });
  return items;
}

bool means_folder(const std::string& output, const InputOptions& options) {
  if (is_folder(output) || output.ends_with('/')) return true;
  const bool one_file = options.names.size() == 1 && options.lists.empty() &&
                        !(options.recursive && is_folder(options.names[0]));
  if (one_file) return false;
  if (is_standard_stream(output) || has_audio_extension(output) || id_of(output)) {
    throw Error(ErrorKind::kUsage, "with several inputs, -o must name a folder");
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
  const bool to_folder = output && means_folder(*output, options);
  std::vector<Item> items = gather(options);
  for (Item& item : items) {
    if (is_standard_stream(item.input) && to_folder) {
      throw Error(ErrorKind::kUsage, "standard input has no name, so -o must name a file");
    }
    item.charset = options.charset;
    item.needs_folders = to_folder;
    item.needs_extension = to_folder || (!output && !is_standard_stream(item.input));
    item.output = to_folder ? *output / item.output : output ? fs::path(*output) : item.input;
    if (item.needs_extension) item.output.replace_extension();
  }
  return items;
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

bool has_ogg_extension(const fs::path& path) {
  const std::string extension = upper_case(extension_of(path));
  return extension == "OGA" || extension == "OGG";
}

bool has_audio_extension(const fs::path& path) {
  const std::string extension = upper_case(extension_of(path));
  const std::optional<containers::Target> target = containers::target_for_extension(extension);
  return extension == "FLAC" || extension == "MOCHI" || has_ogg_extension(path) ||
         (target && target->container != Container::kRaw &&
          target->container != Container::kSndfile);
}

}  // namespace mochi::cli
