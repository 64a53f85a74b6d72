// Which files are an album, and measuring their loudness on all threads.
#pragma once

#include <string>
#include <vector>

#include "jobs/batch.h"

namespace mochi::cli {

/// The files found in one folder are an album, and all files named directly are one more.
std::vector<std::vector<Item>> group_into_albums(const std::vector<Item>& items);

struct AlbumGain {
  int status = 0;
  /// Of each item, or none unless all were measured. An item that is passed over has no tags.
  std::vector<std::vector<std::string>> track_tags{};
  std::vector<std::string> album_tags{};
};

/// Decodes compressed files on all threads, and reports those that fail.
AlbumGain measure_album(std::vector<Item> items, unsigned threads);

}  // namespace mochi::cli
