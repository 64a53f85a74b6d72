// Where the tracks of an image begin and end.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "metadata/cue_listing.h"
#include "mochi/audio.h"

namespace mochi::cli {

/// What cutting needs to know of a file of the image.
struct FileExtent {
  uint64_t frames = 0;
  AudioFormat format{};
  bool is_raw = false;
};

/// Frames of one file.
struct Piece {
  size_t file = 0;
  uint64_t first = 0;
  uint64_t frames = 0;
  uint64_t hash = 0;  ///< Of its audio, as found by reading the file from its start.
};

struct Cut {
  /// Null for the audio before the first track.
  const CueListing::Track* listed = nullptr;
  std::vector<Piece> pieces{};  ///< None only for a data track.

  bool is_audio() const { return !listed || listed->is_audio(); }
  uint32_t number() const { return listed ? listed->number : 0; }
  uint64_t frames() const;
};

/// The pieces of all cuts, in order, are the whole of the files. A gap goes with the track before
/// it, unless that is data. Throws if the listing does not fit the files.
std::vector<Cut> cut_image(const CueListing& listing, std::span<const FileExtent> files);

}  // namespace mochi::cli
