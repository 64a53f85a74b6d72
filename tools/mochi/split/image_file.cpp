#include "split/image_file.h"

#include <algorithm>
#include <set>

#include "api/formats/formats.h"
#include "inputs/inputs.h"
#include "metadata/text.h"
#include "metadata/unicode.h"
#include "report/words.h"

namespace mochi::cli {
namespace {

using platform::is_file;

/// A key that is equal for names that differ only in case or in how their accents are encoded:
/// macOS stores accents apart from their letters.
std::string loose_name(const fs::path& name) { return caseless(to_utf8(utf8_of(name))); }

bool has_sectors_extension(const fs::path& path) {
  const std::string extension = upper_case(extension_of(path));
  return extension == "BIN" || extension == "IMG" || extension == "RAW" || extension == "PCM";
}

/// In name order.
std::vector<fs::path> entries_of(const fs::path& folder) {
  std::vector<fs::path> entries;
  std::error_code failure;
  for (const auto& entry : platform::list_folder(folder.empty() ? "." : folder, failure)) {
    entries.push_back(folder / entry.name);
  }
  return entries;
}

/// Follows `relative` as Windows would. The result may not exist.
fs::path follow_in_any_case(fs::path path, const fs::path& relative) {
  for (const fs::path& step : relative) {
    const std::vector<fs::path> entries =
        id_of(path / step) ? std::vector<fs::path>() : entries_of(path);
    const auto match = std::ranges::find(entries, loose_name(step), [](const fs::path& entry) {
      return loose_name(entry.filename());
    });
    path = match == entries.end() ? path / step : *match;
  }
  return path;
}

/// The file of this name, or else one that has another extension. One of a codec that mochi does
/// not read comes last, so that opening it tells the user why.
std::optional<fs::path> find_by_name(const fs::path& folder, const fs::path& relative,
                                     const NoteTaker& note) {
  const fs::path wanted = follow_in_any_case(folder, relative);
  const bool is_foreign = is_foreign_extension(extension_of(wanted));
  if (is_file(wanted) && !is_foreign) return wanted;
  const std::string stem = loose_name(without_audio_extension(wanted.filename()));
  std::vector<fs::path> readable;
  std::optional<fs::path> foreign;
  for (const fs::path& entry : entries_of(wanted.parent_path())) {
    const fs::path entry_stem = without_audio_extension(entry.filename());
    if (entry_stem == entry.filename() || loose_name(entry_stem) != stem || !is_file(entry)) {
      continue;
    }
    if (has_audio_extension(entry) || has_sectors_extension(entry)) {
      readable.insert(has_ogg_extension(entry) ? readable.end() : readable.begin(), entry);
    } else {
      foreign = entry;
    }
  }
  if (readable.size() > 1) {
    note(NoteCode::kAdvice, "several files may be the cue sheet's " + utf8_of(relative) +
                                "; took " + utf8_of(readable.front()));
  }
  return readable.empty() ? foreign : readable.front();
}

fs::path find_listed_file(const fs::path& sheet, const std::string& name, bool is_only_file,
                          const NoteTaker& note) {
  const fs::path folder = sheet.parent_path();
  const fs::path named = path_from_utf8(replaced(name, "\\", "/"));
  if (named.has_filename()) {
    // An absolute path dates from the day of the rip, so look beside the sheet first.
    const bool is_whole = named.has_root_path() || name.find(':') == 1;
    for (const fs::path& relative :
         {is_whole ? named.filename() : named, is_whole ? named : named.filename()}) {
      if (std::optional<fs::path> found = find_by_name(folder, relative, note)) return *found;
    }
  }
  if (is_only_file) {
    if (const std::optional<fs::path> found = find_by_name(folder, sheet.stem(), note)) {
      if (!name.empty()) {
        note(NoteCode::kAdvice, "there is no " + name + "; took " + utf8_of(*found) + " for it");
      }
      return *found;
    }
  }
  throw Error(ErrorKind::kIo, name.empty() ? "the cue sheet names no FILE; name it like its image"
                                           : "cannot find " + name + ", which the cue sheet names");
}

bool holds_only_data(const CueListing& listing, size_t file) {
  bool has_data = false;
  for (const CueListing::Track& track : listing.tracks) {
    if (track.start.file != file) continue;
    if (track.is_audio()) return false;
    has_data = true;
  }
  return has_data;
}

}  // namespace

ImageFile ImageFile::at(const fs::path& path, const std::string& type) {
  const bool is_binary = type == "BINARY" || type == "MOTOROLA";
  if (!has_sectors_extension(path) && !(is_binary && without_audio_extension(path) == path)) {
    return {path};
  }
  return {path, type == "MOTOROLA" ? ByteOrder::kBig : ByteOrder::kLittle};
}

std::unique_ptr<AudioReader> ImageFile::open(Input& input, StreamContext& context) const {
  if (!raw_order || starts_with(input.peek(4), "RIFF")) {
    return open_audio(input, context, {.keeps_whole_bytes = true});
  }
  const RawPcm sectors = {{.rate = 44100, .channels = 2, .bits = 16},
                          {.bytes = 2, .order = *raw_order}};
  return open_audio(input, context, {.raw = sectors});
}

std::vector<ImageFile> find_image_files(const fs::path& sheet, const CueListing& listing,
                                        const NoteTaker& note) {
  std::vector<ImageFile> files(listing.files.size());
  std::set<std::optional<FileId>> found;
  for (size_t i = 0; i < files.size(); ++i) {
    if (holds_only_data(listing, i)) continue;
    const auto& [name, type] = listing.files[i];
    const fs::path path = find_listed_file(sheet, name, files.size() == 1, note);
    if (!found.insert(id_of(path)).second) {
      throw Error(ErrorKind::kDamaged, "the cue sheet names " + utf8_of(path) + " twice");
    }
    files[i] = ImageFile::at(path, type);
  }
  return files;
}

std::optional<fs::path> find_sheet_beside(const fs::path& image) {
  for (fs::path name : {image.filename(), image.stem()}) {
    const fs::path sheet = follow_in_any_case(image.parent_path(), name += ".cue");
    if (is_file(sheet)) return sheet;
  }
  return std::nullopt;
}

fs::path album_folder(const fs::path& input) {
  fs::path folder = without_audio_extension(input);
  std::string name = folder.filename().string();
  // Windows drops dots and spaces from the end of a name; or, in a long path, makes a folder that
  // its other programs cannot open.
  if (fs::path::preferred_separator != '/') name.erase(name.find_last_not_of(". ") + 1);
  // The stem of "...cue" would lead out of the output folder.
  return folder.replace_filename(name.empty() || name == "." || name == ".." ? "_" : name);
}

fs::path without_audio_extension(const fs::path& path) {
  const bool has_one = has_audio_extension(path) || has_sectors_extension(path) ||
                       is_foreign_extension(extension_of(path));
  return has_one ? fs::path(path).replace_extension() : path;
}

}  // namespace mochi::cli
