// ID3 tags around a FLAC file. They have no place there, but taggers put them there all the same.
#pragma once

#include "base/input.h"
#include "metadata/metadata.h"

namespace mochi::flac {

/// Of all the ID3v2 tags that `input` starts with, and any zeros after them.
size_t size_of_id3v2_tags(Input& input);

/// The ID3v1 tag at the end of a file, or nothing. `input` stays where it is.
Bytes peek_id3v1(Input& input);

/// Adds the keys that `metadata` lacks, and the pictures if it has none. Returns whether it
/// then has all that the tags say.
bool import_id3(ByteView id3v2, ByteView id3v1, Metadata& metadata);

}  // namespace mochi::flac
