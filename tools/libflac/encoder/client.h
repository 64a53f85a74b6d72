// Where an encoder's bytes go: to a caller's callbacks, or to a file.
#pragma once

#include <cstdint>
#include <cstdio>
#include <span>

#include "base/bytes.h"
#include "libflac/common/interface.h"

namespace mochi::libflac {

/// What has been written so far, as the progress callback is told of it.
struct EncoderProgress {
  uint64_t bytes = 0;
  uint64_t samples = 0;
  uint32_t frames = 0;
  uint32_t total_frames_estimate = 0;
};

/// A callback that fails makes each of these functions throw an EncoderFault.
struct EncoderClient {
  /// For a file, which the encoder's own callbacks write. Standard output is never rewritten.
  static EncoderClient for_file(FILE* file, FLAC__StreamEncoderProgressCallback on_progress,
                                void* data);

  void write(ByteView bytes, uint32_t samples = 0, uint32_t frame = 0) const;
  /// Gives 0 if the client cannot tell.
  uint64_t tell() const;
  /// These two return false if the client cannot do that.
  bool seek(uint64_t offset) const;
  bool read(std::span<uint8_t> into) const;

  FLAC__StreamEncoderReadCallback on_read = nullptr;
  FLAC__StreamEncoderWriteCallback on_write = nullptr;
  FLAC__StreamEncoderSeekCallback on_seek = nullptr;
  FLAC__StreamEncoderTellCallback on_tell = nullptr;
  FLAC__StreamEncoderMetadataCallback on_metadata = nullptr;
  void* data = nullptr;  ///< For those five.

  FLAC__StreamEncoderProgressCallback on_progress = nullptr;
  void* progress_data = nullptr;

  const FLAC__StreamEncoder* encoder = nullptr;
  bool is_ogg = false;
  EncoderProgress written{};
};

}  // namespace mochi::libflac
