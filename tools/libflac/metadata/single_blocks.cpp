// Level 0 of the metadata interface: getting one block of a named file.
#include <memory>
#include <tuple>
#include <utility>

#include "libflac/metadata/decoded_blocks.h"

namespace mochi::libflac {
namespace {

/// Null if there is none, or if anything fails.
Object first_block_of(const char* path, FLAC__MetadataType type) {
  Object block;
  Status status{};
  attempt(status, [&] {
    Stream stream = Stream::open(path, "rb");
    Bytes start(4);
    stream.read_some(start);
    stream.seek(0);
    DecodedBlocks found = decode_blocks(stream, is_version_14() && as_text(start) == "OggS", type);
    if (found.is_complete && !found.has_errors && !found.blocks.empty()) {
      block = std::move(found.blocks.front());
    }
  });
  return block;
}

/// Of two pictures, the larger is the better, and then the deeper.
std::tuple<uint64_t, uint32_t> merit_of(const FLAC__StreamMetadata_Picture& picture) {
  return {uint64_t{picture.width} * picture.height, picture.depth};
}

}  // namespace
}  // namespace mochi::libflac

using namespace mochi::libflac;

FLAC__bool FLAC__metadata_get_streaminfo(const char* filename, FLAC__StreamMetadata* streaminfo) {
  const Object block = first_block_of(filename, FLAC__METADATA_TYPE_STREAMINFO);
  if (block) *streaminfo = *block;
  return block != nullptr;
}

FLAC__bool FLAC__metadata_get_tags(const char* filename, FLAC__StreamMetadata** tags) {
  *tags = first_block_of(filename, FLAC__METADATA_TYPE_VORBIS_COMMENT).release();
  return *tags != nullptr;
}

FLAC__bool FLAC__metadata_get_cuesheet(const char* filename, FLAC__StreamMetadata** cuesheet) {
  *cuesheet = first_block_of(filename, FLAC__METADATA_TYPE_CUESHEET).release();
  return *cuesheet != nullptr;
}

FLAC__bool FLAC__metadata_get_picture(const char* filename, FLAC__StreamMetadata** picture,
                                      FLAC__StreamMetadata_Picture_Type type, const char* mime_type,
                                      const FLAC__byte* description, uint32_t max_width,
                                      uint32_t max_height, uint32_t max_depth,
                                      uint32_t max_colors) {
  const auto is_wanted = [&](const FLAC__StreamMetadata_Picture& found) {
    return (static_cast<uint32_t>(type) == UINT32_MAX || type == found.type) &&
           (mime_type == nullptr || text_of(mime_type) == text_of(found.mime_type)) &&
           (description == nullptr || text_of(description) == text_of(found.description)) &&
           found.width <= max_width && found.height <= max_height && found.depth <= max_depth &&
           found.colors <= max_colors;
  };
  *picture = nullptr;
  const std::unique_ptr<FLAC__Metadata_SimpleIterator, void (*)(FLAC__Metadata_SimpleIterator*)>
      iterator(FLAC__metadata_simple_iterator_new(), FLAC__metadata_simple_iterator_delete);
  if (!iterator || !FLAC__metadata_simple_iterator_init(iterator.get(), filename, true, true)) {
    return false;
  }
  Object best;
  std::tuple<uint64_t, uint32_t>
      best_merit;  // So a picture that states no measures is never found.
  while (FLAC__metadata_simple_iterator_next(iterator.get())) {
    if (FLAC__metadata_simple_iterator_get_block_type(iterator.get()) !=
        FLAC__METADATA_TYPE_PICTURE) {
      continue;
    }
    Object block(FLAC__metadata_simple_iterator_get_block(iterator.get()));
    if (block && is_wanted(block->data.picture) && merit_of(block->data.picture) > best_merit) {
      best_merit = merit_of(block->data.picture);
      best = std::move(block);
    }
  }
  *picture = best.release();
  return *picture != nullptr;
}
