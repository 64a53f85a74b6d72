// Which files are an album, and measuring their loudness on all threads.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "jobs/batch.h"

namespace mochi::cli {

/// The files found in one folder are an album, and all files named directly are one more.
std::vector<std::vector<Item>> group_into_albums(const std::vector<Item>& items);

struct AlbumGain {
  struct Track {
    std::vector<std::string> tags{};       ///< None for an item that is passed over.
    std::optional<FileStatus> measured{};  ///< The file as it was before it was measured.
    /// A link, as in a folder of favourites, may lead to a track of another album.
    bool is_link = false;
  };

  int status = 0;
  std::vector<Track> tracks{};  ///< One for each item.
  /// None unless all tracks were measured. Links count only if there is nothing else.
  std::vector<std::string> album_tags{};
};

/// Decodes compressed files on all threads, and reports those that fail.
AlbumGain measure_album(std::vector<Item> items, unsigned threads);

}  // namespace mochi::cli
