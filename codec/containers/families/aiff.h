// AIFF, and AIFF-C with its uncompressed types.
#pragma once

#include "containers/families/family.h"

namespace mochi::containers {

/// An SSND chunk starts with the distance from these fields to the audio, and a block size.
inline constexpr size_t kSoundFieldBytes = 8;

StoredFormat read_aiff_format(ByteView body, const Family& family, Guesses& guesses);

struct AiffStyle {
  bool is_aifc = false;               ///< Even for big-endian integers, which AIFF can hold.
  ByteOrder order = ByteOrder::kBig;  ///< Of integers: little-endian is the type "sowt".
  SharedBytes tag_chunks{};
};

/// With placeholder sizes if `frames` is unknown. Throws kUnsupported past 4 GiB.
Envelope fresh_aiff(const AudioFormat& format, std::optional<uint64_t> frames,
                    const AiffStyle& style);

}  // namespace mochi::containers
