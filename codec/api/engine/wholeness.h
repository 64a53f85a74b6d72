// Telling a whole output from one that a power cut left empty, short or with zeros for its end.
#pragma once

#include "api/engine/transcode.h"

namespace mochi {

enum class Wholeness : uint8_t {
  kWhole,
  kDoubtful,  ///< Only making it again will tell.
  kBroken,
};

/// Whether `output` is a finished file of the transcode's target. Only the two ends of `output` are
/// read, and where needed the end of the audio. `input` is a second reader of that audio, or null
/// if none can be opened.
Wholeness judge_output(Input& output, const Transcode& transcode, AudioReader* input,
                       StreamContext& context);

/// Whether `old` is an incomplete `fresh`: the same bytes, but cut short or with zeros for some.
bool is_remnant_of(Input& old, Input& fresh);

/// The same, but a copy of the right size that ends as it should is not read through.
bool is_unfinished_copy(Input& copy, Input& original);

}  // namespace mochi
