// ID3 tags, which taggers put before, inside and after any kind of file.
#pragma once

#include <cstddef>
#include <cstdint>

#include "base/bytes.h"
#include "base/input.h"
#include "metadata/metadata.h"

namespace mochi::containers {

class TagCollector;

inline constexpr size_t kId3v1Bytes = 128;
inline constexpr size_t kId3v2HeaderBytes = 10;

/// The whole size of the ID3v2 tag that `bytes` start with, or 0. It looks only at the header.
size_t id3v2_size(ByteView bytes);
bool ends_with_id3v1(ByteView bytes);

/// The size of all the ID3v2 tags that `input` starts with, and of any zeros after them. It reads
/// nothing, and throws kUnsupported beyond kMaxMetadataBytes.
uint64_t leading_id3_bytes(Input& input);

/// Each does nothing if there is no such tag: ID3v2 at the start of `bytes`, ID3v1 at their end. Of
/// several ID3v2 tags in a row, each is a separate source for the TagCollector.
void read_id3v2(ByteView bytes, TagCollector& tags);
void read_id3v1(ByteView bytes, TagCollector& tags);

/// An ID3v2.4 tag with what it can hold of the tags and pictures, or no bytes if that is nothing.
Bytes write_id3v2(const Metadata& metadata);

}  // namespace mochi::containers
