#include "jobs/albums.h"

#include <map>

#include "api/engine/replay_gain.h"
#include "inputs/open_item.h"

namespace mochi::cli {

std::vector<std::vector<Item>> group_into_albums(const std::vector<Item>& items) {
  std::vector<std::vector<Item>> albums;
  std::map<fs::path, size_t> by_folder;
  for (const Item& item : items) {
    const fs::path folder = item.from_folder_scan ? platform::folder_of(item.input) : fs::path();
    const auto [known, is_new] = by_folder.try_emplace(folder, albums.size());
    if (is_new) albums.emplace_back();
    albums[known->second].push_back(item);
  }
  return albums;
}

AlbumGain measure_album(std::vector<Item> items, unsigned threads) {
  std::vector<std::shared_ptr<const LoudnessMeter>> tracks(items.size());
  AlbumGain gain;
  for (Item& item : items) {
    std::error_code ignored;
    item.index = gain.tracks.size();
    gain.tracks.push_back({.measured = platform::status_of(item.input, ignored),
                           .is_link = platform::is_link(item.input)});
  }
  const Recipe recipe = {
      .open =
          [](Input& input, const Item& item, StreamContext& context) {
            if (!input.size()) {
              throw Error(ErrorKind::kUsage, "tags are edited in files, not in pipes");
            }
            return open_item(input, item, Wanted::kCompressed, context);
          },
      .plan = [](const AudioReader&, const Item&,
                 StreamContext&) { return TranscodeRequest{.measures_loudness = true}; },
      .conclude = [&tracks](Input&, const Item& item, const TranscodeResult& result,
                            StreamContext&) { tracks[item.index] = result.loudness; },
      .writes = false};
  // No warnings here, as editing the files afterwards gives the same ones.
  const BatchOptions options = {
      .threads = threads, .job = {}, .report = {.quiet = true, .no_warnings = true}};
  if (const int status = run_batch(std::move(items), recipe, options)) return {status};

  std::vector<std::shared_ptr<const LoudnessMeter>> own_tracks;
  for (size_t i = 0; i < tracks.size(); ++i) {
    if (!tracks[i]) continue;
    gain.tracks[i].tags = track_gain_tags(*tracks[i]);
    if (!gain.tracks[i].is_link) own_tracks.push_back(tracks[i]);
  }
  gain.album_tags = album_gain_tags(own_tracks.empty() ? tracks : own_tracks);
  return gain;
}

}  // namespace mochi::cli
