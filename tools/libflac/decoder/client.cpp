#include "libflac/decoder/client.h"

#include <algorithm>
#include <utility>

namespace mochi::libflac {

size_t ClientSource::read(std::span<uint8_t> into) {
  // Most clients wait until they can fill a request, so a live one gets none above libFLAC's.
  constexpr size_t kLargestLiveRequest = 8192;
  if (wanted_offset_ && seek_now(*wanted_offset_) != FLAC__STREAM_DECODER_SEEK_STATUS_OK) {
    throw Error(ErrorKind::kIo, "the client cannot seek");
  }
  ending_ = FLAC__STREAM_DECODER_END_OF_STREAM;
  while (is_ogg_ || !is_at_eof()) {
    size_t size = may_block_ ? std::min(into.size(), kLargestLiveRequest) : into.size();
    const FLAC__StreamDecoderReadStatus status = read_once(into.data(), size);
    if (status == FLAC__STREAM_DECODER_READ_STATUS_ABORT) {
      ending_ = FLAC__STREAM_DECODER_ABORTED;
      break;
    }
    if (size > 0) return size;
    if (status == FLAC__STREAM_DECODER_READ_STATUS_END_OF_LINK && is_version_14()) {
      ending_ = FLAC__STREAM_DECODER_END_OF_LINK;
    }
    if (status != FLAC__STREAM_DECODER_READ_STATUS_CONTINUE || (is_ogg_ && is_at_eof())) break;
  }
  return 0;
}

FLAC__StreamDecoderReadStatus ClientSource::read_once(uint8_t* into, size_t& size) {
  FILE* const file = callbacks_.file;
  if (file == nullptr) return callbacks_.read(decoder_, into, &size, callbacks_.data);
  size = std::fread(into, 1, size, file);
  if (std::ferror(file) != 0) return FLAC__STREAM_DECODER_READ_STATUS_ABORT;
  return size == 0 ? FLAC__STREAM_DECODER_READ_STATUS_END_OF_STREAM
                   : FLAC__STREAM_DECODER_READ_STATUS_CONTINUE;
}

bool ClientSource::is_at_eof() const {
  if (callbacks_.file != nullptr) return std::feof(callbacks_.file) != 0;
  return callbacks_.eof != nullptr && callbacks_.eof(decoder_, callbacks_.data);
}

bool ClientSource::can_seek() const {
  return callbacks_.file != nullptr ? callbacks_.file != stdin : callbacks_.seek != nullptr;
}

FLAC__StreamDecoderSeekStatus ClientSource::seek_now(uint64_t offset) {
  wanted_offset_.reset();
  if (callbacks_.file == nullptr) return callbacks_.seek(decoder_, offset, callbacks_.data);
  return fseeko(callbacks_.file, static_cast<off_t>(offset), SEEK_SET) == 0
             ? FLAC__STREAM_DECODER_SEEK_STATUS_OK
             : FLAC__STREAM_DECODER_SEEK_STATUS_ERROR;
}

std::optional<uint64_t> ClientSource::tell() const {
  if (wanted_offset_) return wanted_offset_;
  if (callbacks_.file != nullptr) {
    const off_t offset = ftello(callbacks_.file);
    return offset >= 0 ? std::optional<uint64_t>(offset) : std::nullopt;
  }
  FLAC__uint64 offset = 0;
  const bool is_known =
      callbacks_.tell != nullptr &&
      callbacks_.tell(decoder_, &offset, callbacks_.data) == FLAC__STREAM_DECODER_TELL_STATUS_OK;
  return is_known ? std::optional<uint64_t>(offset) : std::nullopt;
}

std::optional<uint64_t> ClientSource::length() const {
  if (callbacks_.file != nullptr) {
    const off_t offset = ftello(callbacks_.file);
    if (offset < 0 || fseeko(callbacks_.file, 0, SEEK_END) != 0) return 0;  // It is a pipe.
    const off_t end = ftello(callbacks_.file);
    if (fseeko(callbacks_.file, offset, SEEK_SET) != 0) throw Error(ErrorKind::kIo, "cannot seek");
    return std::max<off_t>(end, 0);
  }
  FLAC__uint64 length = 0;
  const bool is_known = can_seek() && callbacks_.length(decoder_, &length, callbacks_.data) ==
                                          FLAC__STREAM_DECODER_LENGTH_STATUS_OK;
  return is_known ? std::optional<uint64_t>(length) : std::nullopt;
}

uint64_t ClientSource::bytes_at_hand() {
  // Some clients give a pipe the largest length there is.
  constexpr uint64_t kLongestFile = uint64_t{1} << 50;
  if (!last_length_) last_length_ = length().value_or(0);
  const uint64_t end = *last_length_;
  const uint64_t offset = end > 0 && end < kLongestFile ? tell().value_or(end) : end;
  may_block_ = offset >= end;
  return may_block_ ? 0 : end - offset;
}

bool ClientSource::begin_random_access() {
  last_length_ = size_ = length();
  may_block_ &= !size_;
  return size_.has_value();
}

bool ClientSource::rewind() {
  if (callbacks_.file == stdin) return false;
  last_length_.reset();  // The client may have another stream by now.
  return !can_seek() || seek_now(0) != FLAC__STREAM_DECODER_SEEK_STATUS_ERROR;
}

}  // namespace mochi::libflac
