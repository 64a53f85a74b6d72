// Apple's Core Audio Format: chunks with sizes of 64 bits, and no padding.
#pragma once

#include "containers/families/family.h"

namespace mochi::containers {

inline constexpr std::string_view kCafMagic{"caff\0\1", 6};
/// A data chunk starts with a count of edits.
inline constexpr size_t kEditCountBytes = 4;

StoredFormat read_caf_format(ByteView body, const Family& family, Guesses& guesses);

/// If `frames` is unknown, the audio has the size -1: it runs to the end of the file.
Envelope fresh_caf(const AudioFormat& format, std::optional<uint64_t> frames, ByteView tag_chunks);

}  // namespace mochi::containers
