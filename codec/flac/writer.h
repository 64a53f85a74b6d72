#pragma once

#include <memory>

#include "audio/audio_stream.h"
#include "base/input.h"
#include "flac/encode/settings.h"
#include "mochi/io.h"

namespace mochi::flac {

/// Stores the description's envelope; a plain one only if the settings ask for it.
std::unique_ptr<AudioWriter> make_writer(Sink& sink, const Description& description,
                                         const Settings& settings, StreamContext& context);

/// Copies a native FLAC file with other tags and blocks. The frames are not decoded.
void copy_with_metadata(Input& input, Sink& sink, const Metadata& metadata);

}  // namespace mochi::flac
