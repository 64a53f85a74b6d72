// The life of an encoder: starting, taking samples and finishing.
#include "libflac/encoder/encoder.h"

#include <functional>
#include <new>

#include "libflac/common/guard.h"
#include "libflac/encoder/fault.h"

namespace mochi::libflac {
namespace {

/// Runs `work`. If that fails, the encoder takes on the state that says why.
template <class Work>
bool attempt(StreamEncoder& encoder, Work work) {
  try {
    return guard(
        [&] {
          work();
          return true;
        },
        [&](Failure failure) {
          encoder.state = failure == Failure::kOutOfMemory
                              ? FLAC__STREAM_ENCODER_MEMORY_ALLOCATION_ERROR
                              : FLAC__STREAM_ENCODER_FRAMING_ERROR;
          return false;
        });
  } catch (const EncoderFault& fault) {
    encoder.state = fault.state;
    return false;
  }
}

FLAC__StreamEncoderInitStatus start_stream(StreamEncoder& encoder, EncoderClient client,
                                           bool is_ogg) {
  if (encoder.is_started()) return FLAC__STREAM_ENCODER_INIT_STATUS_ALREADY_INITIALIZED;
  if (client.on_write == nullptr || (client.on_seek != nullptr && client.on_tell == nullptr)) {
    return FLAC__STREAM_ENCODER_INIT_STATUS_INVALID_CALLBACKS;
  }
  EncoderOptions& options = encoder.options;
  if (const FLAC__StreamEncoderInitStatus status = options.settle();
      status != FLAC__STREAM_ENCODER_INIT_STATUS_OK) {
    return status;
  }
  // libFLAC states the number of blocks that it was given, whether or not it adds or drops one.
  const size_t ogg_header_packets = options.metadata.size();
  if (!options.settle_metadata(is_ogg)) return FLAC__STREAM_ENCODER_INIT_STATUS_INVALID_METADATA;

  client.encoder = &encoder;
  client.is_ogg = is_ogg;
  encoder.state = FLAC__STREAM_ENCODER_OK;
  encoder.mismatch = {};
  const bool has_started = attempt(encoder, [&] {
    StreamWriter& writer = encoder.writer.emplace(client, options, ogg_header_packets);
    encoder.coder.emplace(options, encoder.mismatch,
                          std::bind_front(&StreamWriter::write_frame, &writer));
  });
  return has_started ? FLAC__STREAM_ENCODER_INIT_STATUS_OK
                     : FLAC__STREAM_ENCODER_INIT_STATUS_ENCODER_ERROR;
}

/// `open` gives the file, or null.
template <class Open>
FLAC__StreamEncoderInitStatus start_file(StreamEncoder& encoder, Open open,
                                         FLAC__StreamEncoderProgressCallback on_progress,
                                         void* data, bool is_ogg) {
  if (encoder.is_started()) return FLAC__STREAM_ENCODER_INIT_STATUS_ALREADY_INITIALIZED;
  FILE* const file = open();
  if (file == nullptr) {
    encoder.state = FLAC__STREAM_ENCODER_IO_ERROR;
    return FLAC__STREAM_ENCODER_INIT_STATUS_ENCODER_ERROR;
  }
  // A caller may try again with the same file, after options that were refused.
  if (file != encoder.file.get()) encoder.file.reset(file);
  return start_stream(encoder, EncoderClient::for_file(file, on_progress, data), is_ogg);
}

FILE* create_output(const char* name) { return name != nullptr ? std::fopen(name, "w+b") : stdout; }

bool end_stream(StreamEncoder& encoder) {
  Md5Digest md5{};
  if (!attempt(encoder, [&] { md5 = encoder.coder->finish(); })) return false;
  const bool is_rewritten = attempt(encoder, [&] { encoder.writer->rewrite_header(md5); });
  return attempt(encoder, [&] { encoder.writer->report_stream_info(); }) && is_rewritten;
}

}  // namespace
}  // namespace mochi::libflac

using mochi::libflac::own;
using mochi::libflac::StreamEncoder;

FLAC__StreamEncoder* FLAC__stream_encoder_new() {
  auto* const encoder = new (std::nothrow) StreamEncoder();
  if (encoder != nullptr) encoder->options.set_compression_level(5);
  return encoder;
}

/// A stream that was not finished stays as it is.
void FLAC__stream_encoder_delete(FLAC__StreamEncoder* encoder) {
  delete static_cast<StreamEncoder*>(encoder);
}

FLAC__StreamEncoderInitStatus FLAC__stream_encoder_init_stream(
    FLAC__StreamEncoder* encoder, FLAC__StreamEncoderWriteCallback write_callback,
    FLAC__StreamEncoderSeekCallback seek_callback, FLAC__StreamEncoderTellCallback tell_callback,
    FLAC__StreamEncoderMetadataCallback metadata_callback, void* client_data) {
  return mochi::libflac::start_stream(
      own(encoder),
      {nullptr, write_callback, seek_callback, tell_callback, metadata_callback, client_data},
      false);
}

FLAC__StreamEncoderInitStatus FLAC__stream_encoder_init_ogg_stream(
    FLAC__StreamEncoder* encoder, FLAC__StreamEncoderReadCallback read_callback,
    FLAC__StreamEncoderWriteCallback write_callback, FLAC__StreamEncoderSeekCallback seek_callback,
    FLAC__StreamEncoderTellCallback tell_callback,
    FLAC__StreamEncoderMetadataCallback metadata_callback, void* client_data) {
  return mochi::libflac::start_stream(
      own(encoder),
      {read_callback, write_callback, seek_callback, tell_callback, metadata_callback, client_data},
      true);
}

FLAC__StreamEncoderInitStatus FLAC__stream_encoder_init_FILE(
    FLAC__StreamEncoder* encoder, FILE* file, FLAC__StreamEncoderProgressCallback progress_callback,
    void* client_data) {
  const auto open = [&] { return file; };
  return mochi::libflac::start_file(own(encoder), open, progress_callback, client_data, false);
}

FLAC__StreamEncoderInitStatus FLAC__stream_encoder_init_ogg_FILE(
    FLAC__StreamEncoder* encoder, FILE* file, FLAC__StreamEncoderProgressCallback progress_callback,
    void* client_data) {
  const auto open = [&] { return file; };
  return mochi::libflac::start_file(own(encoder), open, progress_callback, client_data, true);
}

FLAC__StreamEncoderInitStatus FLAC__stream_encoder_init_file(
    FLAC__StreamEncoder* encoder, const char* filename,
    FLAC__StreamEncoderProgressCallback progress_callback, void* client_data) {
  const auto open = [&] { return mochi::libflac::create_output(filename); };
  return mochi::libflac::start_file(own(encoder), open, progress_callback, client_data, false);
}

FLAC__StreamEncoderInitStatus FLAC__stream_encoder_init_ogg_file(
    FLAC__StreamEncoder* encoder, const char* filename,
    FLAC__StreamEncoderProgressCallback progress_callback, void* client_data) {
  const auto open = [&] { return mochi::libflac::create_output(filename); };
  return mochi::libflac::start_file(own(encoder), open, progress_callback, client_data, true);
}

FLAC__bool FLAC__stream_encoder_process(FLAC__StreamEncoder* encoder,
                                        const FLAC__int32* const buffer[], uint32_t samples) {
  StreamEncoder& self = own(encoder);
  return self.state == FLAC__STREAM_ENCODER_OK &&
         mochi::libflac::attempt(self, [&] { self.coder->add_planes(buffer, samples); });
}

FLAC__bool FLAC__stream_encoder_process_interleaved(FLAC__StreamEncoder* encoder,
                                                    const FLAC__int32 buffer[], uint32_t samples) {
  StreamEncoder& self = own(encoder);
  return self.state == FLAC__STREAM_ENCODER_OK &&
         mochi::libflac::attempt(self, [&] { self.coder->add_interleaved(buffer, samples); });
}

/// It fails only for what goes wrong within it, and not for an earlier failure.
FLAC__bool FLAC__stream_encoder_finish(FLAC__StreamEncoder* encoder) {
  if (encoder == nullptr) return false;
  StreamEncoder& self = own(encoder);
  const bool has_succeeded =
      self.state != FLAC__STREAM_ENCODER_OK || mochi::libflac::end_stream(self);
  self.coder.reset();
  self.writer.reset();
  self.file.reset();
  // Unlike a new encoder, one that is used again has no compression level. So it is in libFLAC.
  if (self.is_started()) self.options = {};
  if (has_succeeded) self.state = FLAC__STREAM_ENCODER_UNINITIALIZED;
  return has_succeeded;
}

FLAC__StreamEncoderState FLAC__stream_encoder_get_state(const FLAC__StreamEncoder* encoder) {
  return own(encoder).state;
}

/// Verifying decodes whole frames, so its decoder is always between two.
FLAC__StreamDecoderState FLAC__stream_encoder_get_verify_decoder_state(
    const FLAC__StreamEncoder* encoder) {
  return own(encoder).options.verify && own(encoder).is_started()
             ? FLAC__STREAM_DECODER_SEARCH_FOR_FRAME_SYNC
             : FLAC__STREAM_DECODER_UNINITIALIZED;
}

const char* FLAC__stream_encoder_get_resolved_state_string(const FLAC__StreamEncoder* encoder) {
  return own(encoder).state == FLAC__STREAM_ENCODER_VERIFY_DECODER_ERROR
             ? FLAC__StreamDecoderStateString[FLAC__stream_encoder_get_verify_decoder_state(
                   encoder)]
             : FLAC__StreamEncoderStateString[own(encoder).state];
}

void FLAC__stream_encoder_get_verify_decoder_error_stats(const FLAC__StreamEncoder* encoder,
                                                         FLAC__uint64* absolute_sample,
                                                         uint32_t* frame_number, uint32_t* channel,
                                                         uint32_t* sample, FLAC__int32* expected,
                                                         FLAC__int32* got) {
  const mochi::libflac::Mismatch& mismatch = own(encoder).mismatch;
  if (absolute_sample != nullptr) *absolute_sample = mismatch.absolute_sample;
  if (frame_number != nullptr) *frame_number = mismatch.frame_number;
  if (channel != nullptr) *channel = mismatch.channel;
  if (sample != nullptr) *sample = mismatch.sample;
  if (expected != nullptr) *expected = mismatch.expected;
  if (got != nullptr) *got = mismatch.got;
}
