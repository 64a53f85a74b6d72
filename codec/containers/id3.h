// ID3 tags, which taggers put before, inside and after any kind of file.
#pragma once

#include "stream/bytes.h"

namespace mochi::containers {

inline constexpr size_t kId3v1Bytes = 128;
inline constexpr size_t kId3v2HeaderBytes = 10;

/// The whole size of the ID3v2 tag that `bytes` start with, or 0. It looks only at the header.
size_t id3v2_size(ByteView bytes);
bool ends_with_id3v1(ByteView bytes);

}  // namespace mochi::containers
