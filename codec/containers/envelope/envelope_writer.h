// Writes a head, the samples and a tail: every container of our own comes down to that.
#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "audio/audio_stream.h"
#include "mochi/io.h"

namespace mochi::containers {

/// Makes the envelope of a new file, with placeholder sizes if `frames` is unknown.
using FreshEnvelope = std::function<Envelope(std::optional<uint64_t> frames)>;

/// Writes the original file. The tail comes from the Description given to `finish`, if that has an
/// envelope. If the number of frames differs from `stated_frames`, the sizes are corrected.
std::unique_ptr<AudioWriter> make_restoring_writer(Sink& sink, const AudioFormat& format,
                                                   const Envelope& envelope,
                                                   std::optional<uint64_t> stated_frames = {});

/// Corrects the head at the end, if the length was not known and the sink allows it.
std::unique_ptr<AudioWriter> make_fresh_writer(Sink& sink, const Description& description,
                                               FreshEnvelope fresh);

}  // namespace mochi::containers
