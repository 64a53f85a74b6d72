// The program on the other side of a decoder: where bytes come from, and where results go.
#pragma once

#include <cstdio>
#include <optional>

#include "libflac/common/interface.h"
#include "mochi/io.h"

namespace mochi::libflac {

struct DecoderCallbacks {
  FLAC__StreamDecoderReadCallback read = nullptr;
  FLAC__StreamDecoderSeekCallback seek = nullptr;
  FLAC__StreamDecoderTellCallback tell = nullptr;
  FLAC__StreamDecoderLengthCallback length = nullptr;
  FLAC__StreamDecoderEofCallback eof = nullptr;
  FLAC__StreamDecoderWriteCallback write = nullptr;
  FLAC__StreamDecoderMetadataCallback metadata = nullptr;
  FLAC__StreamDecoderErrorCallback error = nullptr;
  void* data = nullptr;
  /// If set, it takes the place of the first five.
  FILE* file = nullptr;
};

/// The client's bytes. It passes for a pipe until `begin_random_access`, so that a client that is
/// only decoding is never asked to seek.
class ClientSource final : public Source {
 public:
  /// In Ogg, libFLAC does not trust the client's `eof`.
  ClientSource(const FLAC__StreamDecoder* decoder, const DecoderCallbacks& callbacks, bool is_ogg)
      : decoder_(decoder), callbacks_(callbacks), is_ogg_(is_ogg) {}

  size_t read(std::span<uint8_t> into) override;
  std::optional<uint64_t> size() const override { return size_; }
  /// Takes effect at the next read, which throws kIo if the client cannot seek.
  void seek(uint64_t offset) override { wanted_offset_ = offset; }

  /// The decoder's state once it has used up all that `read` gave before it gave nothing.
  FLAC__StreamDecoderState ending() const { return ending_; }
  bool can_seek() const;
  std::optional<uint64_t> tell() const;
  /// How many more bytes can be read without waiting for them, or reaching the end: the rest of a
  /// file, and none of a live stream.
  uint64_t bytes_at_hand();

  /// Gives it a size, if the client knows one.
  bool begin_random_access();
  void end_random_access() { size_.reset(); }
  /// Returns false on an error. A client that cannot seek is trusted to start again by itself.
  bool rewind();

 private:
  FLAC__StreamDecoderSeekStatus seek_now(uint64_t offset);
  FLAC__StreamDecoderReadStatus read_once(uint8_t* into, size_t& size);
  bool is_at_eof() const;
  std::optional<uint64_t> length() const;

  const FLAC__StreamDecoder* const decoder_;
  const DecoderCallbacks& callbacks_;
  const bool is_ogg_;
  std::optional<uint64_t> size_;
  std::optional<uint64_t> last_length_;  // A file that has since grown is only read more slowly.
  std::optional<uint64_t> wanted_offset_;
  bool may_block_ = true;
  FLAC__StreamDecoderState ending_ = FLAC__STREAM_DECODER_END_OF_STREAM;
};

}  // namespace mochi::libflac
