// Sun's and NeXT's AU: six numbers, a note in free text, and the audio. DEC's is little-endian.
#pragma once

#include "containers/families/family.h"

namespace mochi::containers {

inline constexpr size_t kAuHeaderBytes = 24;
inline constexpr uint64_t kUnknownAuSize = UINT32_MAX;

/// `header` starts with the magic.
StoredFormat read_au_format(ByteView header, const Family& family, Guesses& guesses);

/// The size is left unknown if `frames` is, or if it needs more than 31 bits.
Envelope fresh_au(const AudioFormat& format, std::optional<uint64_t> frames, ByteView note);

}  // namespace mochi::containers
