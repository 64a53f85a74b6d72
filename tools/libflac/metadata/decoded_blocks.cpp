#include "libflac/metadata/decoded_blocks.h"

#include <memory>
#include <new>
#include <utility>

namespace mochi::libflac {
namespace {

/// The decoder's callbacks.
struct BlockCollector {
  Stream& stream;
  DecodedBlocks result{};
  bool is_out_of_memory = false;

  static BlockCollector& at(void* self) { return *static_cast<BlockCollector*>(self); }

  static FLAC__StreamDecoderReadStatus read(const FLAC__StreamDecoder* /*decoder*/,
                                            FLAC__byte* into, size_t* size, void* self) {
    *size = at(self).stream.read_some({into, *size});
    return *size > 0 ? FLAC__STREAM_DECODER_READ_STATUS_CONTINUE
                     : FLAC__STREAM_DECODER_READ_STATUS_END_OF_STREAM;
  }

  static FLAC__StreamDecoderWriteStatus write(const FLAC__StreamDecoder* /*decoder*/,
                                              const FLAC__Frame* /*frame*/,
                                              const FLAC__int32* const* /*samples*/,
                                              void* /*self*/) {
    return FLAC__STREAM_DECODER_WRITE_STATUS_CONTINUE;
  }

  static void take(const FLAC__StreamDecoder* /*decoder*/, const FLAC__StreamMetadata* block,
                   void* self) {
    Object copy(FLAC__metadata_object_clone(block));
    if (!copy || !succeeds([&] { at(self).result.blocks.push_back(std::move(copy)); })) {
      at(self).is_out_of_memory = true;
    }
  }

  static void complain(const FLAC__StreamDecoder* /*decoder*/,
                       FLAC__StreamDecoderErrorStatus status, void* self) {
    DecodedBlocks& found = at(self).result;
    (status == FLAC__STREAM_DECODER_ERROR_STATUS_LOST_SYNC ? found.has_lost_sync
                                                           : found.has_errors) = true;
  }
};

}  // namespace

DecodedBlocks decode_blocks(Stream& stream, bool is_ogg, std::optional<FLAC__MetadataType> type) {
  BlockCollector collector = {stream};
  const std::unique_ptr<FLAC__StreamDecoder, void (*)(FLAC__StreamDecoder*)> decoder(
      FLAC__stream_decoder_new(), FLAC__stream_decoder_delete);
  if (!decoder) throw std::bad_alloc();
  if (type) {
    FLAC__stream_decoder_set_metadata_ignore_all(decoder.get());
    FLAC__stream_decoder_set_metadata_respond(decoder.get(), *type);
  } else {
    FLAC__stream_decoder_set_metadata_respond_all(decoder.get());
  }
  const auto init =
      is_ogg ? FLAC__stream_decoder_init_ogg_stream : FLAC__stream_decoder_init_stream;
  collector.result.is_complete =
      init(decoder.get(), BlockCollector::read, nullptr, nullptr, nullptr, nullptr,
           BlockCollector::write, BlockCollector::take, BlockCollector::complain,
           &collector) == FLAC__STREAM_DECODER_INIT_STATUS_OK &&
      FLAC__stream_decoder_process_until_end_of_metadata(decoder.get());
  if (collector.is_out_of_memory) throw std::bad_alloc();
  return std::move(collector.result);
}

}  // namespace mochi::libflac
