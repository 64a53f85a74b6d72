// ReplayGain 2.0: loudness by EBU R 128, against a reference of -18 LUFS.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "audio/loudness.h"
#include "jobs/batch.h"

namespace mochi::cli {

/// The meters must be finished.
std::vector<std::string> track_gain_tags(const LoudnessMeter& track);
std::vector<std::string> album_gain_tags(std::span<const LoudnessMeter* const> tracks);

void remove_replay_gain(Metadata& metadata);

/// The files that were found in each folder, and all that were named.
std::vector<std::vector<Item>> group_into_albums(const std::vector<Item>& items);

struct AlbumGain {
  int status = 0;
  /// For each item, or none unless all were measured. An item that is passed over has no tags.
  std::vector<std::vector<std::string>> tags{};
};

/// Decodes compressed files on all threads, and reports those that fail.
AlbumGain measure_album(std::vector<Item> items, unsigned threads);

}  // namespace mochi::cli
