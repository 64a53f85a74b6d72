#pragma once

#include "libflac/common/interface.h"

namespace mochi::libflac {

/// Thrown within the encoder, and caught by the exported function, which takes on this state. It
/// never passes through a caller's callback.
struct EncoderFault {
  FLAC__StreamEncoderState state;
};

}  // namespace mochi::libflac
