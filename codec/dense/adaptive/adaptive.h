// The adaptive method of .mochi, for levels 6 to 9: the decoder learns the same model as the
// encoder, sample by sample. docs/format-adaptive.md describes the payload.
#pragma once

#include <cstdint>

#include "base/buffer.h"
#include "base/bytes.h"
#include "dense/rows/planes.h"

namespace mochi::dense {

/// Appends the payload for planes of at least one frame. The method finds unused sample values by
/// itself, and does best when given the values rather than their ranks.
void encode_adaptive(const Planes& planes, int level, Buffer<uint8_t>& out);

/// Fills `planes`. A damaged payload throws, or gives other samples of the right width.
/// `errors`, of the same shape, gets how far each sample lies from its prediction.
void decode_adaptive(ByteView payload, Planes& planes, Planes* errors = nullptr);

}  // namespace mochi::dense
