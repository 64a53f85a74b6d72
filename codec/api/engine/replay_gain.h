// ReplayGain 2.0: loudness by EBU R 128, against a reference of -18 LUFS.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "audio/loudness.h"
#include "metadata/metadata.h"

namespace mochi {

inline constexpr std::string_view kTrackGainKey = "REPLAYGAIN_TRACK_GAIN";
inline constexpr std::string_view kAlbumGainKey = "REPLAYGAIN_ALBUM_GAIN";

/// The meters must be finished. `album_gain_tags` skips null meters.
std::vector<std::string> track_gain_tags(const LoudnessMeter& track);
std::vector<std::string> album_gain_tags(
    std::span<const std::shared_ptr<const LoudnessMeter>> tracks);

void remove_replay_gain(Metadata& metadata);

}  // namespace mochi
