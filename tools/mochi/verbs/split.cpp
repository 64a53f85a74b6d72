#include <algorithm>
#include <map>

#include "api/formats/formats.h"
#include "api/session.h"
#include "inputs/audio_file.h"
#include "jobs/batch.h"
#include "metadata/text.h"
#include "split/track_reader.h"
#include "verbs/encoding_options.h"
#include "verbs/tag_options.h"
#include "verbs/verbs.h"

namespace mochi::cli {
namespace {

bool is_named_as_sheet(const Item& item) {
  return upper_case(extension_of(item.input)) == "CUE" &&
         !(item.from_folder_scan && is_apple_double(item.input));
}

class SplitVerb {
 public:
  int run(Arguments arguments) {
    CommandLine line("split",
                     "Cuts the image of a disc into tagged tracks. IN is a cue sheet, or an image "
                     "that has one.");
    inputs_.declare(line);
    line.option("-o,--output", "DIR", output_, "The folder for the tracks");
    encoding_.declare(line);
    declare_additions(line, edit_);
    batch_.declare_for_output(line);
    batch_.declare(line);
    if (!line.parse(arguments)) return 0;
    if (output_ == "-" || std::ranges::count(inputs_.names, "-") > 0) {
      throw Error(ErrorKind::kUsage, "split works on files and folders, not on pipes");
    }
    // The image and the tracks' audio are checked already; this checks the encoding too.
    encoding_.settings.verify = true;

    const Recipe recipe = {std::bind_front(&SplitVerb::open, this),
                           std::bind_front(&SplitVerb::plan, this)};
    return run_batch(list_tracks(), recipe, batch_);
  }

 private:
  std::vector<Item> list_tracks() {
    if (output_ && fs::path(*output_).has_filename()) *output_ += '/';
    std::vector<Item> sources = list_items(inputs_, output_);
    // Sheet files go first, as a sheet beside an image has more to say than the one inside it.
    std::stable_partition(sources.begin(), sources.end(), is_named_as_sheet);
    const bool is_one_album = sources.size() == 1 && !sources[0].from_folder_scan;
    Session session(batch_.threads);
    std::vector<Item> items;
    for (const Item& source : sources) {
      const fs::path folder =
          is_one_album ? source.output.parent_path() : album_folder(source.output);
      add_album(source, folder, session.context, items);
    }
    return items;
  }

  /// An album that fails becomes one item, so that the batch reports it like any other.
  void add_album(const Item& source, const fs::path& folder, StreamContext& context,
                 std::vector<Item>& items) {
    std::vector<Note> notes;
    context.note = [&notes](NoteCode code, const std::string& text) {
      notes.push_back({code, text});
    };
    context.charset = source.charset;
    try {
      if (source.failure) throw Error(*source.failure);
      const std::optional<Sheet> sheet = find_sheet(source, context);
      if (!sheet) return;
      if (const auto taken = first_item_of(*sheet); taken && source.from_folder_scan) {
        if (is_named_as_sheet(source)) {
          items[*taken].notes.push_back(
              {NoteCode::kAdvice, "passed over its other sheet, " + utf8_of(source.input)});
        }
        return;
      }
      if (const auto [other, is_new] = albums_.try_emplace(folder, source.input); !is_new) {
        throw Error(ErrorKind::kUsage, "its tracks would join those of " + utf8_of(other->second) +
                                           " in " + utf8_of(folder) + "; use -r on their folders");
      }
      const size_t first_item = items.size();
      for (Track& track : plan_tracks(*sheet, context)) {
        items.push_back({.input = track.file_of(track.pieces.front()).path,
                         .output = folder / path_from_utf8(track.name),
                         .needs_folders = !folder.empty(),
                         .charset = source.charset,
                         .notes = std::exchange(notes, {}),
                         .index = tracks_.size(),
                         .part_bytes = track.pcm_bytes});
        tracks_.push_back(std::move(track));
      }
      for (const ImageFile& file : sheet->files) {
        const std::optional<FileId> id = id_of(file.path);
        if (id && first_item < items.size()) images_.emplace(*id, first_item);
      }
    } catch (...) {
      items.push_back({.input = source.input, .failure = current_error(), .notes = notes});
    }
  }

  /// Returns nothing only for a file in a folder that is no image.
  static std::optional<Sheet> find_sheet(const Item& source, StreamContext& context) {
    if (is_named_as_sheet(source)) return read_sheet_file(source.input, context);
    InputFile file(source.input);
    if (!file.size()) throw Error(ErrorKind::kUsage, "split works on files, not on pipes");
    Input input(file);
    const bool is_compressed = starts_compressed(input);
    if (is_compressed || (!source.from_folder_scan && has_audio_extension(source.input))) {
      StreamContext unheard = context.silenced();
      const std::unique_ptr<AudioReader> reader = open_audio(input, unheard);
      if (auto sheet = embedded_sheet(source.input, reader->description(), context)) {
        return sheet;
      }
    }
    if (source.from_folder_scan) return std::nullopt;
    // A sheet may have been saved as "disc.txt".
    if (!is_compressed && without_audio_extension(source.input) == source.input) {
      return read_sheet_file(source.input, context);
    }
    const std::optional<fs::path> beside = find_sheet_beside(source.input);
    if (!beside) {
      throw Error(ErrorKind::kDamaged, "there is no cue sheet in it or beside it; name the sheet");
    }
    return read_sheet_file(*beside, context, source.input);
  }

  bool is_image(const fs::path& path) const {
    const std::optional<FileId> id = id_of(path);
    return id && images_.contains(*id);
  }

  /// The first item of an image that was already split by another sheet. A rip often comes with
  /// several sheets, for a WAV and a FLAC image or in two encodings.
  std::optional<size_t> first_item_of(const Sheet& sheet) const {
    for (const ImageFile& file : sheet.files) {
      const std::optional<FileId> id = id_of(file.path);
      if (id && images_.contains(*id)) return images_.at(*id);
    }
    return std::nullopt;
  }

  std::unique_ptr<AudioReader> open(Input& input, const Item& item, StreamContext& context) const {
    return open_track(tracks_[item.index], input, context);
  }

  TranscodeRequest plan(const AudioReader& reader, const Item& item, StreamContext& context) const {
    const Target target = encoding_.target_for(reader.description().format, item, context);
    if (const fs::path output = item.output_with(target.format->extension()); is_image(output)) {
      throw Error(ErrorKind::kUsage,
                  utf8_of(output) + " is a part of the image; choose another folder with -o");
    }
    return {.target = target, .edit = edit_};
  }

  InputOptions inputs_;
  std::optional<std::string> output_;
  EncodingOptions encoding_;
  MetadataEdit edit_;
  BatchOptions batch_;
  std::vector<Track> tracks_;
  std::map<FileId, size_t> images_;      // For each image, the index of its first item.
  std::map<fs::path, fs::path> albums_;  // The input for each folder of tracks.
};

}  // namespace

int split_verb(Arguments arguments) { return SplitVerb().run(arguments); }

}  // namespace mochi::cli
