// AIFF, and AIFF-C with its uncompressed types.
#pragma once

#include "containers/families/family.h"

namespace mochi::containers {

/// An SSND chunk starts with the distance from these fields to the audio, and a block size.
inline constexpr size_t kSoundFieldBytes = 8;

StoredFormat read_aiff_format(ByteView body, const Family& family, Guesses& guesses);

/// AIFF for integers, else AIFF-C. Both throw kUnsupported past 4 GiB.
Envelope fresh_aiff(const AudioFormat& format, std::optional<uint64_t> frames);
Envelope fresh_aifc(const AudioFormat& format, std::optional<uint64_t> frames);
/// AIFF-C of type "sowt", for integers.
Envelope fresh_little_endian_aifc(const AudioFormat& format, std::optional<uint64_t> frames);

}  // namespace mochi::containers
