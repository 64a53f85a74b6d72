// Reading a chain from a file or through callbacks, and writing it back.
#include <algorithm>
#include <optional>
#include <utility>

#include "libflac/metadata/chain.h"
#include "libflac/metadata/decoded_blocks.h"

namespace mochi::libflac {
namespace {

void require(bool holds, Status otherwise) {
  if (!holds) throw Refusal{otherwise};
}

void read_native(FLAC__Metadata_Chain& chain, Stream& stream) {
  const uint64_t start = stream.find_first_block();
  uint64_t end = start;
  do {
    const flac::PlacedBlock block = stream.read_header(end);
    chain.blocks.push_back(stream.read_object(block));
    end = block.body.end();
  } while (!chain.blocks.back()->is_last);
  chain.place = Extent::between(start, end);
}

void read_ogg(FLAC__Metadata_Chain& chain, Stream& stream) {
  stream.seek(0);
  DecodedBlocks found = decode_blocks(stream, /*is_ogg=*/true, std::nullopt);
  chain.blocks = std::move(found.blocks);
  require(found.is_complete && !found.has_errors && !found.has_lost_sync,
          FLAC__METADATA_CHAIN_STATUS_INTERNAL_ERROR);
  for (const Object& block : chain.blocks) {
    chain.place.size += flac::kBlockHeaderBytes + block->length;
  }
}

/// With no `path`, it reads through the callbacks.
bool read_chain(FLAC__Metadata_Chain& chain, bool is_ogg, const char* path, FLAC__IOHandle handle,
                const FLAC__IOCallbacks& callbacks) {
  chain = {.is_ogg = is_ogg};
  const bool is_read = attempt(chain.status, [&] {
    if (path != nullptr) chain.path = path;
    require(path != nullptr || (callbacks.read && callbacks.seek && callbacks.tell),
            FLAC__METADATA_CHAIN_STATUS_INVALID_CALLBACKS);
    Stream stream = path != nullptr ? Stream::open(path, "rb") : Stream(handle, callbacks);
    is_ogg ? read_ogg(chain, stream) : read_native(chain, stream);
    require(!chain.blocks.empty() && chain.blocks.front()->type == FLAC__METADATA_TYPE_STREAMINFO,
            FLAC__METADATA_CHAIN_STATUS_BAD_METADATA);
  });
  chain.mark_last();
  return is_read;
}

/// What the chain would be written as: the size of its blocks, and the padding at their end.
struct WritePlan {
  uint64_t size = 0;
  std::optional<uint32_t> last_padding;
};

/// With `uses_padding`, the padding at the end grows, shrinks, comes or goes, if that makes the
/// blocks fill their old place. No other padding is touched.
WritePlan plan_write(const FLAC__Metadata_Chain& chain, bool uses_padding) {
  const auto size_of = [](const Object& block) {
    const bool is_padding = block->type == FLAC__METADATA_TYPE_PADDING;
    return flac::kBlockHeaderBytes +
           (is_padding ? std::min<size_t>(block->length, kMaxBlockBytes) : measure(*block));
  };
  WritePlan plan;
  for (const Object& block : chain.blocks) plan.size += size_of(block);
  uint64_t fixed = plan.size;
  if (!chain.blocks.empty() && chain.blocks.back()->type == FLAC__METADATA_TYPE_PADDING) {
    fixed -= size_of(chain.blocks.back());
    plan.last_padding = plan.size - fixed - flac::kBlockHeaderBytes;
  }
  const uint64_t room = chain.place.size;
  if (uses_padding && fixed == room) return {fixed, std::nullopt};
  if (!uses_padding || fixed + flac::kBlockHeaderBytes > room) return plan;
  const uint64_t padding =
      std::min<uint64_t>(room - fixed - flac::kBlockHeaderBytes, kMaxBlockBytes);
  return {fixed + flac::kBlockHeaderBytes + padding, static_cast<uint32_t>(padding)};
}

/// Gives the chain the padding of its plan, and returns its bytes.
Bytes prepare_write(FLAC__Metadata_Chain& chain, bool uses_padding) {
  require(!chain.blocks.empty(), FLAC__METADATA_CHAIN_STATUS_INTERNAL_ERROR);
  const std::optional<uint32_t> padding = plan_write(chain, uses_padding).last_padding;
  const bool has_padding = chain.blocks.back()->type == FLAC__METADATA_TYPE_PADDING;
  if (padding && !has_padding) chain.blocks.push_back(blank_object(FLAC__METADATA_TYPE_PADDING));
  if (!padding && has_padding) chain.blocks.pop_back();
  if (padding) chain.blocks.back()->length = *padding;
  chain.mark_last();

  flac::BlockList blocks;
  for (const Object& block : chain.blocks) {
    const bool is_padding = block->type == FLAC__METADATA_TYPE_PADDING;
    block->length = is_padding ? std::min<size_t>(block->length, kMaxBlockBytes) : measure(*block);
    blocks.emplace_back(to_block(*block));
  }
  return flac::write_blocks(blocks, {.starts_stream = false});
}

/// Runs `write` unless the chain came from Ogg, or was not read in the same way.
template <class Write>
bool write_chain(FLAC__Metadata_Chain& chain, bool is_by_name, Write write) {
  return attempt(chain.status, [&] {
    require(!chain.is_ogg, FLAC__METADATA_CHAIN_STATUS_INTERNAL_ERROR);
    require(chain.path.has_value() == is_by_name, FLAC__METADATA_CHAIN_STATUS_READ_WRITE_MISMATCH);
    write();
  });
}

}  // namespace
}  // namespace mochi::libflac

using namespace mochi;
using namespace mochi::libflac;

FLAC__Metadata_Chain* FLAC__metadata_chain_new() {
  return guard([] { return new FLAC__Metadata_Chain; });
}

void FLAC__metadata_chain_delete(FLAC__Metadata_Chain* chain) { delete chain; }

FLAC__Metadata_ChainStatus FLAC__metadata_chain_status(FLAC__Metadata_Chain* chain) {
  return std::exchange(chain->status, FLAC__METADATA_CHAIN_STATUS_OK);
}

FLAC__bool FLAC__metadata_chain_read(FLAC__Metadata_Chain* chain, const char* filename) {
  return read_chain(*chain, /*is_ogg=*/false, filename, nullptr, {});
}

FLAC__bool FLAC__metadata_chain_read_ogg(FLAC__Metadata_Chain* chain, const char* filename) {
  return read_chain(*chain, /*is_ogg=*/true, filename, nullptr, {});
}

FLAC__bool FLAC__metadata_chain_read_with_callbacks(FLAC__Metadata_Chain* chain,
                                                    FLAC__IOHandle handle,
                                                    FLAC__IOCallbacks callbacks) {
  return read_chain(*chain, /*is_ogg=*/false, nullptr, handle, callbacks);
}

FLAC__bool FLAC__metadata_chain_read_ogg_with_callbacks(FLAC__Metadata_Chain* chain,
                                                        FLAC__IOHandle handle,
                                                        FLAC__IOCallbacks callbacks) {
  return read_chain(*chain, /*is_ogg=*/true, nullptr, handle, callbacks);
}

FLAC__bool FLAC__metadata_chain_check_if_tempfile_needed(FLAC__Metadata_Chain* chain,
                                                         FLAC__bool use_padding) {
  return plan_write(*chain, use_padding).size != chain->place.size;
}

FLAC__bool FLAC__metadata_chain_write(FLAC__Metadata_Chain* chain, FLAC__bool use_padding,
                                      FLAC__bool preserve_file_stats) {
  return write_chain(*chain, true, [&] {
    const Bytes fresh = prepare_write(*chain, use_padding);
    splice_file(chain->path.value_or(""), chain->place, fresh, preserve_file_stats);
    chain->place.size = fresh.size();
  });
}

FLAC__bool FLAC__metadata_chain_write_new_file(FLAC__Metadata_Chain* chain, const char* filename,
                                               FLAC__bool use_padding) {
  return write_chain(*chain, true, [&] {
    splice_copy(chain->path.value_or(""), chain->place, prepare_write(*chain, use_padding),
                filename);
  });
}

FLAC__bool FLAC__metadata_chain_write_with_callbacks(FLAC__Metadata_Chain* chain,
                                                     FLAC__bool use_padding, FLAC__IOHandle handle,
                                                     FLAC__IOCallbacks callbacks) {
  return write_chain(*chain, false, [&] {
    require(callbacks.write && callbacks.seek, FLAC__METADATA_CHAIN_STATUS_INVALID_CALLBACKS);
    require(!FLAC__metadata_chain_check_if_tempfile_needed(chain, use_padding),
            FLAC__METADATA_CHAIN_STATUS_WRONG_WRITE_CALL);
    const Bytes fresh = prepare_write(*chain, use_padding);
    Stream stream(handle, callbacks);
    stream.seek(chain->place.offset);
    stream.write(fresh);
  });
}

FLAC__bool FLAC__metadata_chain_write_with_callbacks_and_tempfile(
    FLAC__Metadata_Chain* chain, FLAC__bool use_padding, FLAC__IOHandle handle,
    FLAC__IOCallbacks callbacks, FLAC__IOHandle temp_handle, FLAC__IOCallbacks temp_callbacks) {
  return write_chain(*chain, false, [&] {
    require(callbacks.read && callbacks.seek && callbacks.eof && temp_callbacks.write,
            FLAC__METADATA_CHAIN_STATUS_INVALID_CALLBACKS);
    require(is_version_14() || FLAC__metadata_chain_check_if_tempfile_needed(chain, use_padding),
            FLAC__METADATA_CHAIN_STATUS_WRONG_WRITE_CALL);
    const Bytes fresh = prepare_write(*chain, use_padding);
    Stream copy(temp_handle, temp_callbacks);
    Stream(handle, callbacks).copy_to(copy, chain->place, fresh);
    chain->place.size = fresh.size();
  });
}
