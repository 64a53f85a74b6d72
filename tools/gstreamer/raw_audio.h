// An AudioFormat as GStreamer's raw audio.
#pragma once

#include <gst/audio/audio.h>

#include <vector>

#include "mochi/decoder.h"

namespace mochi::gstreamer {

/// The narrowest type of sample that holds the audio exactly, in GStreamer's order of channels.
class RawAudio {
 public:
  /// Throws kUnsupported for a rate that GStreamer cannot state.
  explicit RawAudio(const AudioFormat& format);

  const GstAudioInfo& info() const { return info_; }
  /// Whether the file leaves some channels without a speaker, and they were given one.
  bool has_guessed_speakers() const { return has_guessed_speakers_; }
  /// Reads up to `frames` frames into `memory`, and returns how many.
  size_t read(Decoder& decoder, void* memory, size_t frames) const;

 private:
  GstAudioInfo info_;
  std::vector<GstAudioChannelPosition> stored_order_;  // Empty if the channels have no places.
  bool has_guessed_speakers_;
};

}  // namespace mochi::gstreamer
