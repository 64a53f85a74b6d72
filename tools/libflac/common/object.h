// libFLAC's form of a metadata block, which it calls an object, to and from the block's bytes.
#pragma once

#include <memory>
#include <string_view>

#include "flac/syntax/stream_header.h"
#include "libflac/common/interface.h"

namespace mochi::libflac {

/// Frees all that an object points to, and leaves it as padding of the same length.
void turn_into_padding(FLAC__StreamMetadata& object);

struct DeleteObject {
  void operator()(FLAC__StreamMetadata* object) const;
};
using Object = std::unique_ptr<FLAC__StreamMetadata, DeleteObject>;

/// All zeros but for these two fields.
Object blank_object(FLAC__MetadataType type, uint32_t length = 0);

/// Throws kDamaged if the body is shorter than its contents. A Vorbis comment is the exception: it
/// gets the entries before the first that does not fit, and `is_whole` tells whether those were
/// all.
Object to_object(BlockType type, ByteView body, bool is_last, bool* is_whole = nullptr);
/// Throws kUnsupported for a picture that no block can hold.
Block to_block(const FLAC__StreamMetadata& object);

FLAC__StreamMetadata_StreamInfo to_c(const flac::StreamInfo& info);

/// The size of the body that the contents make, to which an edit sets `length`. Where only `length`
/// tells, as for padding, it is that.
uint32_t measure(const FLAC__StreamMetadata& object);

inline ByteView bytes_of(const FLAC__StreamMetadata_VorbisComment_Entry& entry) {
  return {entry.entry, entry.entry != nullptr ? entry.length : 0};
}

/// Of a string that ends in a zero, or of null.
inline std::string_view text_of(const void* text) {
  return text != nullptr ? static_cast<const char*>(text) : "";
}

}  // namespace mochi::libflac
