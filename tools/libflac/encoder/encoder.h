#pragma once

#include <cstdio>
#include <memory>
#include <optional>

#include "libflac/encoder/block_coder.h"
#include "libflac/encoder/options.h"
#include "libflac/encoder/stream_writer.h"

namespace mochi::libflac {

/// All that is behind a caller's FLAC__StreamEncoder.
struct StreamEncoder : FLAC__StreamEncoder {
  struct CloseUnlessStandard {
    void operator()(FILE* open) const {
      if (open != stdout) std::fclose(open);
    }
  };

  bool is_started() const { return state != FLAC__STREAM_ENCODER_UNINITIALIZED; }

  FLAC__StreamEncoderState state = FLAC__STREAM_ENCODER_UNINITIALIZED;
  EncoderOptions options;
  Mismatch mismatch;
  std::unique_ptr<FILE, CloseUnlessStandard> file;
  std::optional<StreamWriter> writer;
  std::optional<BlockCoder> coder;
};

inline StreamEncoder& own(FLAC__StreamEncoder* encoder) {
  return static_cast<StreamEncoder&>(*encoder);
}
inline const StreamEncoder& own(const FLAC__StreamEncoder* encoder) {
  return static_cast<const StreamEncoder&>(*encoder);
}

}  // namespace mochi::libflac
