#include "libflac/encoder/client.h"

#include "libflac/encoder/fault.h"

namespace mochi::libflac {
namespace {

constexpr EncoderFault kClientFault = {FLAC__STREAM_ENCODER_CLIENT_ERROR};

FLAC__StreamEncoderReadStatus read_output_file(const FLAC__StreamEncoder* /*encoder*/,
                                               FLAC__byte* into, size_t* size, void* data) {
  auto* const file = static_cast<FILE*>(data);
  *size = std::fread(into, 1, *size, file);
  if (*size > 0) return FLAC__STREAM_ENCODER_READ_STATUS_CONTINUE;
  return std::feof(file) != 0 ? FLAC__STREAM_ENCODER_READ_STATUS_END_OF_STREAM
                              : FLAC__STREAM_ENCODER_READ_STATUS_ABORT;
}

FLAC__StreamEncoderWriteStatus write_output_file(const FLAC__StreamEncoder* /*encoder*/,
                                                 const FLAC__byte* bytes, size_t size,
                                                 uint32_t /*samples*/, uint32_t /*frame*/,
                                                 void* file) {
  return std::fwrite(bytes, 1, size, static_cast<FILE*>(file)) == size
             ? FLAC__STREAM_ENCODER_WRITE_STATUS_OK
             : FLAC__STREAM_ENCODER_WRITE_STATUS_FATAL_ERROR;
}

FLAC__StreamEncoderSeekStatus seek_output_file(const FLAC__StreamEncoder* /*encoder*/,
                                               FLAC__uint64 offset, void* file) {
  return fseeko(static_cast<FILE*>(file), static_cast<off_t>(offset), SEEK_SET) == 0
             ? FLAC__STREAM_ENCODER_SEEK_STATUS_OK
             : FLAC__STREAM_ENCODER_SEEK_STATUS_ERROR;
}

FLAC__StreamEncoderTellStatus tell_output_file(const FLAC__StreamEncoder* /*encoder*/,
                                               FLAC__uint64* offset, void* file) {
  const off_t position = ftello(static_cast<FILE*>(file));
  if (position < 0) return FLAC__STREAM_ENCODER_TELL_STATUS_ERROR;
  *offset = position;
  return FLAC__STREAM_ENCODER_TELL_STATUS_OK;
}

}  // namespace

EncoderClient EncoderClient::for_file(FILE* file, FLAC__StreamEncoderProgressCallback on_progress,
                                      void* data) {
  EncoderClient client = {.on_write = write_output_file,
                          .data = file,
                          .on_progress = on_progress,
                          .progress_data = data};
  if (file == stdout) return client;
  client.on_read = read_output_file;
  client.on_seek = seek_output_file;
  client.on_tell = tell_output_file;
  return client;
}

void EncoderClient::write(ByteView bytes, uint32_t samples, uint32_t frame) const {
  if (on_write(encoder, bytes.data(), bytes.size(), samples, frame, data) !=
      FLAC__STREAM_ENCODER_WRITE_STATUS_OK) {
    throw kClientFault;
  }
  if (on_progress == nullptr || (samples == 0 && !is_ogg)) return;
  on_progress(encoder, written.bytes + bytes.size(), written.samples + samples,
              written.frames + (samples > 0 ? 1 : 0), written.total_frames_estimate, progress_data);
}

uint64_t EncoderClient::tell() const {
  FLAC__uint64 offset = 0;
  if (on_tell != nullptr &&
      on_tell(encoder, &offset, data) == FLAC__STREAM_ENCODER_TELL_STATUS_ERROR) {
    throw kClientFault;
  }
  return offset;
}

bool EncoderClient::seek(uint64_t offset) const {
  const FLAC__StreamEncoderSeekStatus status = on_seek(encoder, offset, data);
  if (status == FLAC__STREAM_ENCODER_SEEK_STATUS_ERROR) throw kClientFault;
  return status == FLAC__STREAM_ENCODER_SEEK_STATUS_OK;
}

bool EncoderClient::read(std::span<uint8_t> into) const {
  while (!into.empty()) {
    if (on_read == nullptr) return false;
    size_t size = into.size();
    const FLAC__StreamEncoderReadStatus status = on_read(encoder, into.data(), &size, data);
    if (status == FLAC__STREAM_ENCODER_READ_STATUS_UNSUPPORTED) return false;
    if (status == FLAC__STREAM_ENCODER_READ_STATUS_ABORT || size > into.size()) throw kClientFault;
    if (size == 0) throw EncoderFault{FLAC__STREAM_ENCODER_OGG_ERROR};
    into = into.subspan(size);
  }
  return true;
}

}  // namespace mochi::libflac
