// libFLAC's interface, from the installed headers of version 1.4 or 1.5. A function that they
// declare is exported by defining it at global scope.
#pragma once

#define FLAC__USE_VISIBILITY_ATTR  // NOLINT(bugprone-reserved-identifier)
#include <FLAC/all.h>

#include <cstdint>

// What 1.5 added, so that the headers of 1.4 are enough to build both versions.
// NOLINTBEGIN(bugprone-reserved-identifier)
#if FLAC_API_VERSION_CURRENT < 14
extern "C" {
FLAC_API FLAC__bool FLAC__metadata_chain_write_new_file(FLAC__Metadata_Chain* chain,
                                                        const char* filename,
                                                        FLAC__bool use_padding);
FLAC_API FLAC__byte* FLAC__metadata_object_get_raw(const FLAC__StreamMetadata* object);
FLAC_API FLAC__StreamMetadata* FLAC__metadata_object_set_raw(FLAC__byte* buffer,
                                                             FLAC__uint32 length);
FLAC_API FLAC__uint64 FLAC__stream_decoder_find_total_samples(FLAC__StreamDecoder* decoder);
FLAC_API FLAC__bool FLAC__stream_decoder_finish_link(FLAC__StreamDecoder* decoder);
FLAC_API FLAC__bool
FLAC__stream_decoder_get_decode_chained_stream(const FLAC__StreamDecoder* decoder);
FLAC_API int32_t FLAC__stream_decoder_get_link_lengths(FLAC__StreamDecoder* decoder,
                                                       FLAC__uint64** link_lengths);
FLAC_API FLAC__bool FLAC__stream_decoder_process_until_end_of_link(FLAC__StreamDecoder* decoder);
FLAC_API FLAC__bool FLAC__stream_decoder_set_decode_chained_stream(FLAC__StreamDecoder* decoder,
                                                                   FLAC__bool value);
FLAC_API FLAC__bool FLAC__stream_decoder_skip_single_link(FLAC__StreamDecoder* decoder);
FLAC_API uint32_t FLAC__stream_encoder_get_num_threads(const FLAC__StreamEncoder* encoder);
FLAC_API uint32_t FLAC__stream_encoder_set_num_threads(FLAC__StreamEncoder* encoder,
                                                       uint32_t value);
}
constexpr auto FLAC__STREAM_DECODER_END_OF_LINK = FLAC__StreamDecoderState(10);
constexpr auto FLAC__STREAM_DECODER_READ_STATUS_END_OF_LINK = FLAC__StreamDecoderReadStatus(3);
constexpr auto FLAC__STREAM_DECODER_ERROR_STATUS_OUT_OF_BOUNDS = FLAC__StreamDecoderErrorStatus(5);
constexpr auto FLAC__STREAM_DECODER_ERROR_STATUS_MISSING_FRAME = FLAC__StreamDecoderErrorStatus(6);
constexpr int32_t FLAC__STREAM_DECODER_GET_LINK_LENGTHS_INVALID = -1;
constexpr int32_t FLAC__STREAM_DECODER_GET_LINK_LENGTHS_NOT_INDEXED = -2;
constexpr int32_t FLAC__STREAM_DECODER_GET_LINK_LENGTHS_MEMORY_ALLOCATION_ERROR = -3;
constexpr uint32_t FLAC__STREAM_ENCODER_SET_NUM_THREADS_OK = 0;
constexpr uint32_t FLAC__STREAM_ENCODER_SET_NUM_THREADS_NOT_COMPILED_WITH_MULTITHREADING_ENABLED =
    1;
constexpr uint32_t FLAC__STREAM_ENCODER_SET_NUM_THREADS_ALREADY_INITIALIZED = 2;
constexpr uint32_t FLAC__STREAM_ENCODER_SET_NUM_THREADS_TOO_MANY_THREADS = 3;
#endif

// Both versions export these for the flac program, and no installed header declares them.
extern "C" {
FLAC_API FLAC__bool FLAC__stream_encoder_disable_instruction_set(FLAC__StreamEncoder* encoder,
                                                                 FLAC__bool value);
FLAC_API FLAC__bool FLAC__stream_encoder_disable_constant_subframes(FLAC__StreamEncoder* encoder,
                                                                    FLAC__bool value);
FLAC_API FLAC__bool FLAC__stream_encoder_disable_fixed_subframes(FLAC__StreamEncoder* encoder,
                                                                 FLAC__bool value);
FLAC_API FLAC__bool FLAC__stream_encoder_disable_verbatim_subframes(FLAC__StreamEncoder* encoder,
                                                                    FLAC__bool value);
FLAC_API FLAC__bool FLAC__stream_encoder_set_do_md5(FLAC__StreamEncoder* encoder, FLAC__bool value);
FLAC_API FLAC__bool FLAC__stream_encoder_get_do_md5(const FLAC__StreamEncoder* encoder);
}
// NOLINTEND(bugprone-reserved-identifier)

namespace mochi::libflac {

/// Whether this is libFLAC.so.14, which behaves as libFLAC 1.5, and not libFLAC.so.12, which
/// behaves as 1.4. The same object code serves both, so it asks at run time.
bool is_version_14();

}  // namespace mochi::libflac
