// FLAC/stream_decoder.h. These functions check arguments and states, and let no exception out.
#include <cstdio>
#include <memory>
#include <new>

#include "libflac/common/guard.h"
#include "libflac/decoder/decoding.h"

namespace mochi::libflac {
namespace {

struct StreamDecoder : FLAC__StreamDecoder {
  StreamDecoder() : FLAC__StreamDecoder{} {}

  DecoderSettings settings;
  std::unique_ptr<Decoding> decoding;  // Null while it is uninitialised.
  FLAC__FrameHeader last_header{};     // The getters outlast `decoding`.
};

StreamDecoder& decoder_of(FLAC__StreamDecoder* handle) {
  return *static_cast<StreamDecoder*>(handle);
}
const StreamDecoder& decoder_of(const FLAC__StreamDecoder* handle) {
  return *static_cast<const StreamDecoder*>(handle);
}

const FLAC__FrameHeader& latest_header(const FLAC__StreamDecoder* handle) {
  const StreamDecoder& decoder = decoder_of(handle);
  return decoder.decoding ? decoder.decoding->latest_header : decoder.last_header;
}

template <class Change>
bool change_settings(FLAC__StreamDecoder* handle, Change change) {
  StreamDecoder& decoder = decoder_of(handle);
  return !decoder.decoding && succeeds([&] { change(decoder.settings); });
}

/// Since libFLAC 1.5, the filter can be changed at any time.
template <class Change>
bool change_filter(FLAC__StreamDecoder* handle, Change change) {
  StreamDecoder& decoder = decoder_of(handle);
  return (!decoder.decoding || is_version_14()) &&
         succeeds([&] { change(decoder.settings.filter); });
}

bool filter_type(FLAC__StreamDecoder* handle, FLAC__MetadataType type, bool is_wanted) {
  return static_cast<uint32_t>(type) <= FLAC__MAX_METADATA_TYPE_CODE &&
         change_filter(handle, [&](MetadataFilter& filter) { filter.set_type(type, is_wanted); });
}

/// Gives false or 0 if the decoder is uninitialised or `step` throws.
template <class Step>
auto run(FLAC__StreamDecoder* handle, Step step) {
  Decoding* const decoding = decoder_of(handle).decoding.get();
  using Result = decltype(step(*decoding));
  if (decoding == nullptr) return Result();
  return guard([&] { return step(*decoding); },
               [&](Failure failure) {
                 decoding->state = failure == Failure::kOutOfMemory
                                       ? FLAC__STREAM_DECODER_MEMORY_ALLOCATION_ERROR
                                       : FLAC__STREAM_DECODER_ABORTED;
                 return Result();
               });
}

bool process(FLAC__StreamDecoder* handle, Decoding::Goal goal) {
  return run(handle, [goal](Decoding& decoding) { return decoding.process(goal); });
}

DecoderCallbacks for_file(FILE* file, FLAC__StreamDecoderWriteCallback write,
                          FLAC__StreamDecoderMetadataCallback metadata,
                          FLAC__StreamDecoderErrorCallback error, void* data) {
  return {.write = write, .metadata = metadata, .error = error, .data = data, .file = file};
}

void close_input(FILE* file) {
  if (file != nullptr && file != stdin) std::fclose(file);
}

FLAC__StreamDecoderInitStatus init(FLAC__StreamDecoder* handle, const DecoderCallbacks& callbacks,
                                   bool is_ogg) {
  StreamDecoder& decoder = decoder_of(handle);
  if (decoder.decoding) return FLAC__STREAM_DECODER_INIT_STATUS_ALREADY_INITIALIZED;
  const bool can_find_its_way =
      callbacks.tell != nullptr && callbacks.length != nullptr && callbacks.eof != nullptr;
  if ((callbacks.read == nullptr && callbacks.file == nullptr) || callbacks.write == nullptr ||
      callbacks.error == nullptr || (callbacks.seek != nullptr && !can_find_its_way)) {
    return FLAC__STREAM_DECODER_INIT_STATUS_INVALID_CALLBACKS;
  }
  const bool is_made = succeeds([&] {
    decoder.decoding = std::make_unique<Decoding>(handle, decoder.settings, callbacks, is_ogg);
    decoder.decoding->latest_header = decoder.last_header;
  });
  return is_made ? FLAC__STREAM_DECODER_INIT_STATUS_OK
                 : FLAC__STREAM_DECODER_INIT_STATUS_MEMORY_ALLOCATION_ERROR;
}

FLAC__StreamDecoderInitStatus init_by_name(FLAC__StreamDecoder* handle, const char* name,
                                           DecoderCallbacks callbacks, bool is_ogg) {
  if (decoder_of(handle).decoding) return FLAC__STREAM_DECODER_INIT_STATUS_ALREADY_INITIALIZED;
  if (callbacks.write == nullptr || callbacks.error == nullptr) {
    return FLAC__STREAM_DECODER_INIT_STATUS_INVALID_CALLBACKS;
  }
  callbacks.file = name != nullptr ? std::fopen(name, "rb") : stdin;
  if (callbacks.file == nullptr) return FLAC__STREAM_DECODER_INIT_STATUS_ERROR_OPENING_FILE;
  const FLAC__StreamDecoderInitStatus status = init(handle, callbacks, is_ogg);
  if (status != FLAC__STREAM_DECODER_INIT_STATUS_OK) close_input(callbacks.file);
  return status;
}

}  // namespace
}  // namespace mochi::libflac

using namespace mochi::libflac;

FLAC__StreamDecoder* FLAC__stream_decoder_new() { return new (std::nothrow) StreamDecoder; }

void FLAC__stream_decoder_delete(FLAC__StreamDecoder* decoder) {
  if (decoder == nullptr) return;
  FLAC__stream_decoder_finish(decoder);
  delete &decoder_of(decoder);
}

FLAC__bool FLAC__stream_decoder_set_ogg_serial_number(FLAC__StreamDecoder* decoder,
                                                      long serial_number) {
  return change_settings(
      decoder, [&](auto& settings) { settings.ogg_serial = static_cast<int>(serial_number); });
}

FLAC__bool FLAC__stream_decoder_set_decode_chained_stream(FLAC__StreamDecoder* decoder,
                                                          FLAC__bool value) {
  return change_settings(decoder, [&](auto& settings) { settings.follows_chain = value != 0; });
}

FLAC__bool FLAC__stream_decoder_set_md5_checking(FLAC__StreamDecoder* decoder, FLAC__bool value) {
  return change_settings(decoder, [&](auto& settings) { settings.checks_md5 = value != 0; });
}

FLAC__bool FLAC__stream_decoder_set_metadata_respond(FLAC__StreamDecoder* decoder,
                                                     FLAC__MetadataType type) {
  return filter_type(decoder, type, true);
}

FLAC__bool FLAC__stream_decoder_set_metadata_respond_application(FLAC__StreamDecoder* decoder,
                                                                 const FLAC__byte id[4]) {
  return change_filter(decoder, [&](MetadataFilter& filter) { filter.set_application(id, true); });
}

FLAC__bool FLAC__stream_decoder_set_metadata_respond_all(FLAC__StreamDecoder* decoder) {
  return change_filter(decoder, [](MetadataFilter& filter) { filter.set_all(true); });
}

FLAC__bool FLAC__stream_decoder_set_metadata_ignore(FLAC__StreamDecoder* decoder,
                                                    FLAC__MetadataType type) {
  return filter_type(decoder, type, false);
}

FLAC__bool FLAC__stream_decoder_set_metadata_ignore_application(FLAC__StreamDecoder* decoder,
                                                                const FLAC__byte id[4]) {
  return change_filter(decoder, [&](MetadataFilter& filter) { filter.set_application(id, false); });
}

FLAC__bool FLAC__stream_decoder_set_metadata_ignore_all(FLAC__StreamDecoder* decoder) {
  return change_filter(decoder, [](MetadataFilter& filter) { filter.set_all(false); });
}

FLAC__StreamDecoderState FLAC__stream_decoder_get_state(const FLAC__StreamDecoder* decoder) {
  const auto& decoding = decoder_of(decoder).decoding;
  return decoding ? decoding->state : FLAC__STREAM_DECODER_UNINITIALIZED;
}

const char* FLAC__stream_decoder_get_resolved_state_string(const FLAC__StreamDecoder* decoder) {
  return FLAC__StreamDecoderStateString[FLAC__stream_decoder_get_state(decoder)];
}

FLAC__bool FLAC__stream_decoder_get_decode_chained_stream(const FLAC__StreamDecoder* decoder) {
  return decoder_of(decoder).settings.follows_chain;
}

FLAC__bool FLAC__stream_decoder_get_md5_checking(const FLAC__StreamDecoder* decoder) {
  return decoder_of(decoder).settings.checks_md5;
}

FLAC__uint64 FLAC__stream_decoder_get_total_samples(const FLAC__StreamDecoder* decoder) {
  const auto& decoding = decoder_of(decoder).decoding;
  return decoding ? decoding->total_samples() : 0;
}

FLAC__uint64 FLAC__stream_decoder_find_total_samples(FLAC__StreamDecoder* decoder) {
  return run(decoder, [](Decoding& decoding) { return decoding.find_total_samples(); });
}

uint32_t FLAC__stream_decoder_get_channels(const FLAC__StreamDecoder* decoder) {
  return latest_header(decoder).channels;
}

FLAC__ChannelAssignment FLAC__stream_decoder_get_channel_assignment(
    const FLAC__StreamDecoder* decoder) {
  return latest_header(decoder).channel_assignment;
}

uint32_t FLAC__stream_decoder_get_bits_per_sample(const FLAC__StreamDecoder* decoder) {
  return latest_header(decoder).bits_per_sample;
}

uint32_t FLAC__stream_decoder_get_sample_rate(const FLAC__StreamDecoder* decoder) {
  return latest_header(decoder).sample_rate;
}

uint32_t FLAC__stream_decoder_get_blocksize(const FLAC__StreamDecoder* decoder) {
  return latest_header(decoder).blocksize;
}

FLAC__bool FLAC__stream_decoder_get_decode_position(const FLAC__StreamDecoder* decoder,
                                                    FLAC__uint64* position) {
  const auto& decoding = decoder_of(decoder).decoding;
  const auto found = decoding ? guard([&] { return decoding->decode_position(); }) : std::nullopt;
  if (found) *position = *found;
  return found.has_value();
}

const void* FLAC__stream_decoder_get_client_data(FLAC__StreamDecoder* decoder) {
  const auto& decoding = decoder_of(decoder).decoding;
  return decoding ? decoding->callbacks().data : nullptr;
}

int32_t FLAC__stream_decoder_get_link_lengths(FLAC__StreamDecoder* decoder,
                                              FLAC__uint64** link_lengths) {
  const auto& decoding = decoder_of(decoder).decoding;
  if (!decoding) return FLAC__STREAM_DECODER_GET_LINK_LENGTHS_INVALID;
  return guard(
      [&] { return decoding->link_lengths(link_lengths); },
      [](Failure) { return FLAC__STREAM_DECODER_GET_LINK_LENGTHS_MEMORY_ALLOCATION_ERROR; });
}

FLAC__StreamDecoderInitStatus FLAC__stream_decoder_init_stream(
    FLAC__StreamDecoder* decoder, FLAC__StreamDecoderReadCallback read_callback,
    FLAC__StreamDecoderSeekCallback seek_callback, FLAC__StreamDecoderTellCallback tell_callback,
    FLAC__StreamDecoderLengthCallback length_callback, FLAC__StreamDecoderEofCallback eof_callback,
    FLAC__StreamDecoderWriteCallback write_callback,
    FLAC__StreamDecoderMetadataCallback metadata_callback,
    FLAC__StreamDecoderErrorCallback error_callback, void* client_data) {
  return init(decoder,
              {read_callback, seek_callback, tell_callback, length_callback, eof_callback,
               write_callback, metadata_callback, error_callback, client_data},
              /*is_ogg=*/false);
}

FLAC__StreamDecoderInitStatus FLAC__stream_decoder_init_FILE(
    FLAC__StreamDecoder* decoder, FILE* file, FLAC__StreamDecoderWriteCallback write_callback,
    FLAC__StreamDecoderMetadataCallback metadata_callback,
    FLAC__StreamDecoderErrorCallback error_callback, void* client_data) {
  return init(decoder,
              for_file(file, write_callback, metadata_callback, error_callback, client_data),
              /*is_ogg=*/false);
}

FLAC__StreamDecoderInitStatus FLAC__stream_decoder_init_file(
    FLAC__StreamDecoder* decoder, const char* filename,
    FLAC__StreamDecoderWriteCallback write_callback,
    FLAC__StreamDecoderMetadataCallback metadata_callback,
    FLAC__StreamDecoderErrorCallback error_callback, void* client_data) {
  return init_by_name(
      decoder, filename,
      for_file(nullptr, write_callback, metadata_callback, error_callback, client_data),
      /*is_ogg=*/false);
}

FLAC__StreamDecoderInitStatus FLAC__stream_decoder_init_ogg_stream(
    FLAC__StreamDecoder* decoder, FLAC__StreamDecoderReadCallback read_callback,
    FLAC__StreamDecoderSeekCallback seek_callback, FLAC__StreamDecoderTellCallback tell_callback,
    FLAC__StreamDecoderLengthCallback length_callback, FLAC__StreamDecoderEofCallback eof_callback,
    FLAC__StreamDecoderWriteCallback write_callback,
    FLAC__StreamDecoderMetadataCallback metadata_callback,
    FLAC__StreamDecoderErrorCallback error_callback, void* client_data) {
  return init(decoder,
              {read_callback, seek_callback, tell_callback, length_callback, eof_callback,
               write_callback, metadata_callback, error_callback, client_data},
              /*is_ogg=*/true);
}

FLAC__StreamDecoderInitStatus FLAC__stream_decoder_init_ogg_FILE(
    FLAC__StreamDecoder* decoder, FILE* file, FLAC__StreamDecoderWriteCallback write_callback,
    FLAC__StreamDecoderMetadataCallback metadata_callback,
    FLAC__StreamDecoderErrorCallback error_callback, void* client_data) {
  return init(decoder,
              for_file(file, write_callback, metadata_callback, error_callback, client_data),
              /*is_ogg=*/true);
}

FLAC__StreamDecoderInitStatus FLAC__stream_decoder_init_ogg_file(
    FLAC__StreamDecoder* decoder, const char* filename,
    FLAC__StreamDecoderWriteCallback write_callback,
    FLAC__StreamDecoderMetadataCallback metadata_callback,
    FLAC__StreamDecoderErrorCallback error_callback, void* client_data) {
  return init_by_name(
      decoder, filename,
      for_file(nullptr, write_callback, metadata_callback, error_callback, client_data),
      /*is_ogg=*/true);
}

FLAC__bool FLAC__stream_decoder_finish(FLAC__StreamDecoder* decoder) {
  StreamDecoder& finished = decoder_of(decoder);
  if (!finished.decoding) return true;
  const bool holds = run(decoder, [](Decoding& decoding) { return decoding.md5_holds(); });
  close_input(finished.decoding->callbacks().file);
  finished.last_header = finished.decoding->latest_header;
  finished.decoding.reset();
  finished.settings = {};
  return holds;
}

FLAC__bool FLAC__stream_decoder_finish_link(FLAC__StreamDecoder* decoder) {
  return !decoder_of(decoder).decoding ||
         run(decoder, [](Decoding& decoding) { return decoding.finish_link(); });
}

FLAC__bool FLAC__stream_decoder_flush(FLAC__StreamDecoder* decoder) {
  return run(decoder, [](Decoding& decoding) {
    decoding.flush();
    return true;
  });
}

FLAC__bool FLAC__stream_decoder_reset(FLAC__StreamDecoder* decoder) {
  return run(decoder, [](Decoding& decoding) { return decoding.reset(); });
}

FLAC__bool FLAC__stream_decoder_process_single(FLAC__StreamDecoder* decoder) {
  return process(decoder, Decoding::Goal::kSingle);
}

FLAC__bool FLAC__stream_decoder_process_until_end_of_metadata(FLAC__StreamDecoder* decoder) {
  return process(decoder, Decoding::Goal::kEndOfMetadata);
}

FLAC__bool FLAC__stream_decoder_process_until_end_of_link(FLAC__StreamDecoder* decoder) {
  return process(decoder, Decoding::Goal::kEndOfLink);
}

FLAC__bool FLAC__stream_decoder_process_until_end_of_stream(FLAC__StreamDecoder* decoder) {
  return process(decoder, Decoding::Goal::kEndOfStream);
}

FLAC__bool FLAC__stream_decoder_skip_single_frame(FLAC__StreamDecoder* decoder) {
  return process(decoder, Decoding::Goal::kSkippedFrame);
}

FLAC__bool FLAC__stream_decoder_skip_single_link(FLAC__StreamDecoder* decoder) {
  return run(decoder, [](Decoding& decoding) { return decoding.skip_link(); });
}

FLAC__bool FLAC__stream_decoder_seek_absolute(FLAC__StreamDecoder* decoder, FLAC__uint64 sample) {
  return run(decoder, [sample](Decoding& decoding) { return decoding.seek(sample); });
}
