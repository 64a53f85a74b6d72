// What a file gets that is not restored from kept chunks.
#pragma once

#include "containers/containers.h"
#include "containers/envelope/envelope_writer.h"

namespace mochi::containers {

/// Says what of the audio's description the target has no place for, or other programs will
/// misread.
void note_what_is_left_out(const Description& description, const Target& target,
                           StreamContext& context);

/// With `may_outgrow_wav`, a WAV header has room to become RF64.
FreshEnvelope fresh_envelope_for(const Description& description, const Target& target,
                                 bool may_outgrow_wav);

}  // namespace mochi::containers
