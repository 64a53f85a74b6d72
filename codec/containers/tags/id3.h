// ID3 tags, which taggers put before, inside and after any kind of file.
#pragma once

#include "base/bytes.h"

namespace mochi::containers {

class TagCollector;

inline constexpr size_t kId3v1Bytes = 128;
inline constexpr size_t kId3v2HeaderBytes = 10;

/// The whole size of the ID3v2 tag that `bytes` start with, or 0. It looks only at the header.
size_t id3v2_size(ByteView bytes);
bool ends_with_id3v1(ByteView bytes);

/// Each does nothing if there is no such tag: ID3v2 at the start of `bytes`, ID3v1 at their end.
void read_id3v2(ByteView bytes, TagCollector& tags);
void read_id3v1(ByteView bytes, TagCollector& tags);

}  // namespace mochi::containers
