// RFC 9639, section 10.1: FLAC in Ogg.
#pragma once

#include <memory>

#include "audio/audio_stream.h"
#include "base/input.h"
#include "flac/encode/packager.h"
#include "mochi/io.h"

namespace mochi::flac {

/// Needs the first kOggSniffBytes of a file.
bool is_ogg_flac(ByteView start);
inline constexpr size_t kOggSniffBytes = 512;

/// The native FLAC stream within an Ogg file, as a pipe.
std::unique_ptr<Source> unwrap_ogg(Input& input, StreamContext& context);

std::unique_ptr<Packager> make_ogg_packager(Sink& sink, uint32_t serial);

}  // namespace mochi::flac
