// Measuring loudness on the way into the encoder.
#pragma once

#include <memory>
#include <mutex>
#include <vector>

#include "audio/audio_stream.h"
#include "audio/loudness.h"
#include "system/files.h"

namespace mochi::cli::flac_compat {

/// Room that a file needs, beyond its padding, for the tags that come once its audio is written.
inline constexpr uint32_t kReplayGainBytes = 192;

/// The files of one command.
class Album {
 public:
  /// Measures all that passes to `writer`, and gives it the track's tags at the end. Any thread
  /// may call this.
  std::unique_ptr<AudioWriter> add_track(std::unique_ptr<AudioWriter> writer,
                                         const AudioFormat& format, const fs::path& file);

  /// Adds the album's tags to the files of all tracks, which must be complete.
  void tag_files(bool keeps_times) const;

 private:
  struct Track {
    fs::path file;
    std::unique_ptr<LoudnessMeter> meter;
  };

  std::mutex mutex_;
  std::vector<Track> tracks_;
};

}  // namespace mochi::cli::flac_compat
