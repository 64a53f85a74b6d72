#pragma once

#include <memory>

#include "audio/audio_stream.h"
#include "flac/encode/settings.h"
#include "mochi/io.h"

namespace mochi::flac {

/// Stores the description's envelope; a plain one only if the settings ask for it.
std::unique_ptr<AudioWriter> make_writer(Sink& sink, const Description& description,
                                         const Settings& settings, StreamContext& context);

}  // namespace mochi::flac
