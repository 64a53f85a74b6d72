#include "api/engine/replay_gain.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace mochi {
namespace {

constexpr double kReferenceLufs = -18;
/// The same reference, in the terms of ReplayGain 1.0 that players expect here.
constexpr const char* kReferenceTag = "REPLAYGAIN_REFERENCE_LOUDNESS=89.0 dB";

/// The absolute value, to `places` decimals. printf would use the decimal comma of a host's locale.
std::string decimal(double value, size_t places) {
  const double scaled = std::fmin(std::abs(value), 1e9) * std::pow(10, places);
  std::string digits = std::to_string(std::llround(scaled));
  digits.insert(0, places + 1 - std::min(digits.size(), places + 1), '0');
  return digits.insert(digits.size() - places, ".");
}

/// `scope` is TRACK or ALBUM.
std::vector<std::string> gain_tags(const std::string& scope, const Loudness& loudness) {
  const double gain = kReferenceLufs - loudness.lufs.value_or(kReferenceLufs);
  return {"REPLAYGAIN_" + scope + (gain < 0 ? "_GAIN=-" : "_GAIN=+") + decimal(gain, 2) + " dB",
          "REPLAYGAIN_" + scope + "_PEAK=" + decimal(loudness.peak, 8)};
}

}  // namespace

std::vector<std::string> track_gain_tags(const LoudnessMeter& track) {
  std::vector<std::string> tags = gain_tags("TRACK", loudness_of(std::array{&track}));
  tags.insert(tags.begin(), kReferenceTag);
  return tags;
}

std::vector<std::string> album_gain_tags(
    std::span<const std::shared_ptr<const LoudnessMeter>> tracks) {
  std::vector<const LoudnessMeter*> measured;
  for (const auto& track : tracks) {
    if (track) measured.push_back(track.get());
  }
  return measured.empty() ? std::vector<std::string>() : gain_tags("ALBUM", loudness_of(measured));
}

void remove_replay_gain(Metadata& metadata) {
  for (const char* key :
       {"REFERENCE_LOUDNESS", "TRACK_GAIN", "TRACK_PEAK", "ALBUM_GAIN", "ALBUM_PEAK"}) {
    remove_tags(metadata, std::string("REPLAYGAIN_") + key);
  }
}

}  // namespace mochi
