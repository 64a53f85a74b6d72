// ID3 tags around a FLAC file. They have no place there, but taggers put them there all the same.
#pragma once

#include "audio/audio_stream.h"
#include "base/input.h"

namespace mochi::flac {

/// The ID3v1 tag at the end of a file, or nothing. `input` stays where it is.
Bytes peek_id3v1(Input& input);

/// Adds the keys that the description lacks, and the pictures if it has none. Whatever else the
/// tags say is a leftover.
void import_id3(ByteView id3v2, ByteView id3v1, Description& description, StreamContext& context);

}  // namespace mochi::flac
