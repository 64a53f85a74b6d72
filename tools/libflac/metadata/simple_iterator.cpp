// Level 1 of the metadata interface: stepping through the blocks of a file, and editing each in the
// file at once.
#include <algorithm>
#include <cerrno>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "libflac/metadata/stream.h"

using namespace mochi;
using namespace mochi::libflac;
using flac::kBlockHeaderBytes;
using flac::PlacedBlock;

struct FLAC__Metadata_SimpleIterator {
 public:
  Status status = FLAC__METADATA_CHAIN_STATUS_OK;
  bool is_writable = false;

  void open(const char* path, bool read_only, bool keeps_times) {
    file_.reset();
    path_ = path;
    keeps_times_ = keeps_times;
    // It is written through another descriptor; this one finds out whether it may be.
    FILE* writable = read_only ? nullptr : std::fopen(path, "r+b");
    is_writable = writable != nullptr;
    if (is_writable) std::fclose(writable);
    if (!read_only && !is_writable && errno != EACCES) {
      throw Refusal{FLAC__METADATA_CHAIN_STATUS_ERROR_OPENING_FILE};
    }
    file_ = Stream::open(path_, "rb");
    trail_ = {header_at(file().find_first_block())};
    if (here().type != BlockType::kStreamInfo) {
      throw Refusal{FLAC__METADATA_CHAIN_STATUS_BAD_METADATA};
    }
  }

  const PlacedBlock& here() const { return trail_.back(); }
  void step_forward() { trail_.push_back(header_at(here().body.end())); }

  bool step_back() {
    if (trail_.size() == 1) return false;
    trail_.pop_back();
    return true;
  }

  Object read_object() {
    file().seek(here().body.offset);
    return file().read_object(here());
  }

  Bytes read_body(size_t size) {
    file().seek(here().body.offset);
    return file().read(size);
  }

  void replace(FLAC__StreamMetadata& object, bool uses_padding) {
    require_writable();
    require((here().type == BlockType::kStreamInfo) ==
            (object.type == FLAC__METADATA_TYPE_STREAMINFO));
    const Block block = to_block(object);
    std::optional<PlacedBlock> padding;
    if (uses_padding && block.body.size() > here().body.size) padding = padding_after();
    if (!(uses_padding && fill(here().offset(), padding.value_or(here()), block))) {
      write({block}, here().offset(), here());
    }
    trail_.back() = header_at(here().offset());
    object.is_last = here().is_last;
  }

  void insert_after(FLAC__StreamMetadata& object, bool uses_padding) {
    require_writable();
    require(object.type != FLAC__METADATA_TYPE_STREAMINFO);
    const Block block = to_block(object);
    const std::optional<PlacedBlock> padding = uses_padding ? padding_after() : std::nullopt;
    if (!(padding && fill(padding->offset(), *padding, block))) {
      write({block_here(), block}, here().offset(), here());
      trail_.back().is_last = false;
    }
    step_forward();
    object.is_last = here().is_last;
  }

  void erase(bool uses_padding) {
    require_writable();
    require(here().type != BlockType::kStreamInfo);
    const PlacedBlock erased = here();
    step_back();
    if (uses_padding) {
      return write({flac::padding_block(erased.body.size)}, erased.offset(), erased);
    }
    write({block_here()}, here().offset(), erased);
    trail_.back().is_last = erased.is_last;
  }

  static void require(bool is_legal) {
    if (!is_legal) throw Refusal{FLAC__METADATA_CHAIN_STATUS_ILLEGAL_INPUT};
  }

 private:
  Stream& file() {
    if (!file_) throw Refusal{FLAC__METADATA_CHAIN_STATUS_INTERNAL_ERROR};
    return *file_;
  }

  void require_writable() const {
    if (!is_writable) throw Refusal{FLAC__METADATA_CHAIN_STATUS_NOT_WRITABLE};
  }

  PlacedBlock header_at(uint64_t offset) {
    file().seek(offset);
    return file().read_header(offset);
  }

  /// As its bytes, to be written again with another mark of the last block.
  Block block_here() { return {here().type, read_body(here().body.size)}; }

  std::optional<PlacedBlock> padding_after() {
    if (here().is_last) return std::nullopt;
    const PlacedBlock next = header_at(here().body.end());
    return next.type == BlockType::kPadding ? std::optional(next) : std::nullopt;
  }

  /// Writes `block` and padding in place, over all from `start` to the end of `last`, if they fit.
  bool fill(uint64_t start, const PlacedBlock& last, const Block& block) {
    const uint64_t room = last.body.end() - start - kBlockHeaderBytes;
    flac::BlockList blocks = {block};
    if (room != block.body.size()) {
      if (room < block.body.size() + kBlockHeaderBytes) return false;
      blocks.push_back(flac::padding_block(room - block.body.size() - kBlockHeaderBytes));
    }
    write(blocks, start, last);
    return true;
  }

  /// Puts `blocks` in the place of all from `start` to the end of `last`.
  void write(const flac::BlockList& blocks, uint64_t start, const PlacedBlock& last) {
    const Bytes fresh =
        flac::write_blocks(blocks, {.starts_stream = false, .ends_list = last.is_last});
    splice_file(path_, Extent::between(start, last.body.end()), fresh, keeps_times_);
    file_ = Stream::open(path_, "rb");
  }

  std::string path_;
  bool keeps_times_ = false;
  std::optional<Stream> file_;
  /// The blocks from the first to the current one. It is never empty, even before a file is open.
  std::vector<PlacedBlock> trail_ = {{BlockType::kStreamInfo, false, {kBlockHeaderBytes, 0}}};
};

FLAC__Metadata_SimpleIterator* FLAC__metadata_simple_iterator_new() {
  return guard([] { return new FLAC__Metadata_SimpleIterator; });
}

void FLAC__metadata_simple_iterator_delete(FLAC__Metadata_SimpleIterator* iterator) {
  delete iterator;
}

FLAC__Metadata_SimpleIteratorStatus FLAC__metadata_simple_iterator_status(
    FLAC__Metadata_SimpleIterator* iterator) {
  return static_cast<FLAC__Metadata_SimpleIteratorStatus>(
      std::exchange(iterator->status, FLAC__METADATA_CHAIN_STATUS_OK));
}

FLAC__bool FLAC__metadata_simple_iterator_init(FLAC__Metadata_SimpleIterator* iterator,
                                               const char* filename, FLAC__bool read_only,
                                               FLAC__bool preserve_file_stats) {
  return attempt(iterator->status,
                 [&] { iterator->open(filename, read_only, preserve_file_stats); });
}

FLAC__bool FLAC__metadata_simple_iterator_is_writable(
    const FLAC__Metadata_SimpleIterator* iterator) {
  return iterator->is_writable;
}

FLAC__bool FLAC__metadata_simple_iterator_next(FLAC__Metadata_SimpleIterator* iterator) {
  return !iterator->here().is_last && attempt(iterator->status, [&] { iterator->step_forward(); });
}

FLAC__bool FLAC__metadata_simple_iterator_prev(FLAC__Metadata_SimpleIterator* iterator) {
  return iterator->step_back();
}

FLAC__bool FLAC__metadata_simple_iterator_is_last(const FLAC__Metadata_SimpleIterator* iterator) {
  return iterator->here().is_last;
}

off_t FLAC__metadata_simple_iterator_get_block_offset(
    const FLAC__Metadata_SimpleIterator* iterator) {
  return static_cast<off_t>(iterator->here().offset());
}

FLAC__MetadataType FLAC__metadata_simple_iterator_get_block_type(
    const FLAC__Metadata_SimpleIterator* iterator) {
  return static_cast<FLAC__MetadataType>(iterator->here().type);
}

uint32_t FLAC__metadata_simple_iterator_get_block_length(
    const FLAC__Metadata_SimpleIterator* iterator) {
  return static_cast<uint32_t>(iterator->here().body.size);
}

FLAC__bool FLAC__metadata_simple_iterator_get_application_id(
    FLAC__Metadata_SimpleIterator* iterator, FLAC__byte* id) {
  return attempt(iterator->status, [&] {
    FLAC__Metadata_SimpleIterator::require(iterator->here().type == BlockType::kApplication);
    std::ranges::copy(iterator->read_body(sizeof(FLAC__StreamMetadata_Application::id)), id);
  });
}

FLAC__StreamMetadata* FLAC__metadata_simple_iterator_get_block(
    FLAC__Metadata_SimpleIterator* iterator) {
  Object object;
  attempt(iterator->status, [&] { object = iterator->read_object(); });
  return object.release();
}

FLAC__bool FLAC__metadata_simple_iterator_set_block(FLAC__Metadata_SimpleIterator* iterator,
                                                    FLAC__StreamMetadata* block,
                                                    FLAC__bool use_padding) {
  return attempt(iterator->status, [&] { iterator->replace(*block, use_padding); });
}

FLAC__bool FLAC__metadata_simple_iterator_insert_block_after(
    FLAC__Metadata_SimpleIterator* iterator, FLAC__StreamMetadata* block, FLAC__bool use_padding) {
  return attempt(iterator->status, [&] { iterator->insert_after(*block, use_padding); });
}

FLAC__bool FLAC__metadata_simple_iterator_delete_block(FLAC__Metadata_SimpleIterator* iterator,
                                                       FLAC__bool use_padding) {
  return attempt(iterator->status, [&] { iterator->erase(use_padding); });
}
